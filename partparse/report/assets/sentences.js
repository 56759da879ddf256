// The searchable list of sentences. Only those on show are drawn, so a large sample opens quickly.

const PAGE = 10;
const fold = (text) => text.normalize("NFKC").toLowerCase();

// Names the fields of the rows that page.py writes.
function readSentence({ number, tokens, ...rows }) {
  const steps = rows.steps.map(([ruleKey, elements, reason]) => ({
    ruleKey,
    elements,
    reason,
  }));
  const parsed = rows.parsed.map(([label, start, end, error, right, stepIndices, culprit]) => ({
    label,
    start,
    end,
    error,
    right,
    steps: stepIndices.map((step) => steps[step]),
    culprit: steps[culprit],
  }));
  const gold = rows.gold.map(([label, start, end, scored, partner, culprit]) => ({
    label,
    start,
    end,
    scored,
    isGold: true,
    partner: parsed[partner],
    culprit: steps[culprit],
  }));
  for (const bracket of gold) if (bracket.partner) bracket.partner.partner = bracket;
  return { number, tokens, parsed, gold };
}

const sentences = data.sentences.map(readSentence);
const list = { matches: [], cards: [], query: null };

const bracketsWithVerdict = (sentence, name) =>
  [...sentence.gold, ...sentence.parsed].filter((bracket) => verdict(bracket) === name);

// The indices of the words in which a text occurs. Spaces do not count, as Japanese has none.
function wordsWith(sentence, text) {
  const words = (sentence.folded ??= sentence.tokens.map(([word]) =>
    fold(word).replace(/\s/g, ""),
  ));
  const start = text ? words.join("").indexOf(text) : -1;
  const indices = new Set();
  for (let index = 0, offset = 0; start >= 0 && offset < start + text.length; index++) {
    offset += words[index].length;
    if (offset > start) indices.add(index);
  }
  return indices;
}

// Reads the search box: words, `#12` or `rule:345`. In the result, `score` is 0 for a sentence that
// does not match and higher for one that should come first; `isSought` picks the brackets to ring.
function readQuery(typed) {
  const squeeze = (words) => fold(words).replace(/\s/g, "");
  const text = squeeze(typed);
  const plain = { text: "", isSought: () => false };
  const number = text.match(/^#(\d+)$/)?.[1];
  if (number) return { ...plain, score: (sentence) => +(sentence.number === +number) };
  const place = text.match(/^rule:((?:.+:)?\d+)$/)?.[1];
  const ruleKey = place && (Object.keys(data.rules).find((key) => squeeze(key) === place) ?? place);
  if (!ruleKey)
    return { ...plain, text, score: (sentence) => +(!text || wordsWith(sentence, text).size > 0) };
  const isCharged = (bracket) => bracket.culprit?.ruleKey === ruleKey;
  const isSought = (bracket) =>
    bracket.isGold ? isCharged(bracket) : bracket.steps.some((step) => step.ruleKey === ruleKey);
  const score = (sentence) =>
    bracketsWithVerdict(sentence, "wrong").some(isCharged)
      ? 3
      : sentence.gold.some(isCharged)
        ? 2
        : +sentence.parsed.some(isSought);
  return { text: "", isSought, score, ruleKey };
}

function drawCard(sentence) {
  const marked = wordsWith(sentence, list.query.text);
  const words = sentence.tokens.flatMap(([word], index) => [
    marked.has(index) ? html("mark", {}, word) : word,
    " ",
  ]);
  const tally = html("p", { class: "note" });
  const pair = new TreePair(sentence, list.query.isSought);
  const frame = html("div", { class: "scroll", tabindex: -1 }, pair.element);
  const element = html(
    "article",
    {},
    html("div", {}, html("h3", { dir: "auto" }, words), tally),
    frame,
  );
  const update = () => {
    const [wrong, missing, dissolved] = ["wrong", "missing", "dissolved"].map(
      (name) => bracketsWithVerdict(sentence, name).length,
    );
    tally.textContent = `#${sentence.number} · ${wrong} wrong · ${missing} missing · ${dissolved} dissolved`;
    pair.update();
  };
  update();
  return { element, frame, pair, update };
}

// Draws the next page of sentences, and returns their cards.
function showMore() {
  const cards = list.matches.slice(list.cards.length, list.cards.length + PAGE).map(drawCard);
  list.cards.push(...cards);
  byId("sentences").append(...cards.map((card) => card.element));
  byId("more").hidden = list.cards.length === list.matches.length;
  for (const { frame, pair } of cards)
    frame.scrollLeft = pair.centre * frame.scrollWidth - frame.clientWidth / 2;
  return cards;
}

function search() {
  const query = (list.query = readQuery(byId("search").value));
  const show = byId("show").value;
  list.matches = sentences
    .filter((sentence) => show === "all" || bracketsWithVerdict(sentence, show).length)
    .map((sentence) => ({ sentence, score: query.score(sentence) }))
    .filter(({ score }) => score)
    .sort((a, b) => b.score - a.score)
    .map(({ sentence }) => sentence);
  inspect();
  list.cards = [];
  byId("sentences").replaceChildren();
  showMore();
  const pool =
    sentences.length < data.sentenceCount
      ? `a sample of ${count(sentences.length)} from ${plural(data.sentenceCount, "sentence")}`
      : plural(sentences.length, "sentence");
  const rings = query.ruleKey ? "; the rule's errors come first, and its brackets are ringed" : "";
  byId("count").textContent = `${count(list.matches.length)} of ${pool}${rings}`;
}

function searchFor(text) {
  byId("search").value = text;
  byId("show").value = "all";
  search();
  byId("search").focus({ preventScroll: true });
  byId("sample").scrollIntoView();
}
