// The searchable list of sentences. Only those on show are drawn, so a large sample opens quickly.

const PAGE = 10;
const fold = (text) => text.normalize("NFKC").toLowerCase();

// Names the fields of the rows that page.py writes.
function readSentence({ number, tokens, ...rows }) {
  const steps = rows.steps.map(([line, elements, conditions]) => ({ line, elements, conditions }));
  const parsed = rows.parsed.map(([label, start, end, error, right, own, culprit]) => ({
    label,
    start,
    end,
    error,
    right,
    steps: own.map((step) => steps[step]),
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
const list = { found: [], cards: [], query: null };

const having = (sentence, name) =>
  [...sentence.gold, ...sentence.parsed].filter((bracket) => verdict(bracket) === name);

// The indices of the words in which a text occurs. Spaces do not count, as Japanese has none.
function wordsWith(sentence, text) {
  const words = (sentence.folded ??= sentence.tokens.map(([word]) =>
    fold(word).replace(/\s/g, ""),
  ));
  const start = text ? words.join("").indexOf(text) : -1;
  const found = new Set();
  for (let index = 0, offset = 0; start >= 0 && offset < start + text.length; index++) {
    offset += words[index].length;
    if (offset > start) found.add(index);
  }
  return found;
}

// `score` is 0 for a sentence that does not match, and higher for one that should come first.
function readQuery(typed) {
  const squeeze = (words) => fold(words).replace(/\s/g, "");
  const text = squeeze(typed);
  const plain = { text: "", isSought: () => false };
  const number = text.match(/^#(\d+)$/)?.[1];
  if (number) return { ...plain, score: (sentence) => +(sentence.number === +number) };
  const place = text.match(/^rule:((?:.+:)?\d+)$/)?.[1];
  const line = place && (Object.keys(data.rules).find((key) => squeeze(key) === place) ?? place);
  if (!line)
    return { ...plain, text, score: (sentence) => +(!text || wordsWith(sentence, text).size > 0) };
  const isCharged = (bracket) => bracket.culprit?.line === line;
  const isSought = (bracket) =>
    bracket.isGold ? isCharged(bracket) : bracket.steps.some((step) => step.line === line);
  const score = (sentence) =>
    having(sentence, "wrong").some(isCharged)
      ? 3
      : sentence.gold.some(isCharged)
        ? 2
        : +sentence.parsed.some(isSought);
  return { text: "", isSought, score, line };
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
      (name) => having(sentence, name).length,
    );
    tally.textContent = `#${sentence.number} · ${wrong} wrong · ${missing} missing · ${dissolved} dissolved`;
    pair.update();
  };
  update();
  return { element, frame, pair, update };
}

// Returns the cards that it added.
function showMore() {
  const cards = list.found.slice(list.cards.length, list.cards.length + PAGE).map(drawCard);
  list.cards.push(...cards);
  byId("sentences").append(...cards.map((card) => card.element));
  byId("more").hidden = list.cards.length === list.found.length;
  for (const { frame, pair } of cards)
    frame.scrollLeft = pair.centre * frame.scrollWidth - frame.clientWidth / 2;
  return cards;
}

function search() {
  const query = (list.query = readQuery(byId("search").value));
  const show = byId("show").value;
  list.found = sentences
    .filter((sentence) => show === "all" || having(sentence, show).length)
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
  const rings = query.line ? "; the rule's errors come first, and its brackets are ringed" : "";
  byId("count").textContent = `${count(list.found.length)} of ${pool}${rings}`;
}

function searchFor(text) {
  byId("search").value = text;
  byId("show").value = "all";
  search();
  byId("search").focus({ preventScroll: true });
  byId("sample").scrollIntoView();
}
