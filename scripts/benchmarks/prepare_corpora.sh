#!/usr/bin/env bash
# Turn checkouts of the public CRAFT and Keyaki treebanks into the benchmark sets.
# docs/formats.md names the repositories and revisions.
set -euo pipefail

if [ $# -ne 3 ]; then
    echo "usage: $0 CRAFT_CHECKOUT KEYAKI_CHECKOUT OUTPUT_FOLDER" >&2
    exit 2
fi
craft=$1 keyaki=$2/treebank out=$3

# CRAFT has its own split.
for part in train dev; do
    files=()
    for id in $(tr -d '\r' < "$craft/articles/ids/craft-ids-$part.txt"); do
        files+=("$craft/structural-annotation/treebank/penn/$id.tree")
    done
    partparse convert "${files[@]}" --drop-label TITLE,HEADING,CAPTION -o "$out/craft/$part.mrg"
done

# Of Keyaki, only the files whose text is in the public domain or under Creative Commons.
train=(
    aozora_{Akutagawa-1922,Chiri-1956,Dazai-1-1940,Doyle-1905,Edogawa-1929,Harada-1960}
    aozora_{Joyce-1914,Kajii-1925,Kobayashi-1929,Kunieda-1925,Kuroshima-1970,Miyazawa-1934}
    aozora_{Mori-1912,Murou-1922,Natsume-1908,Perrault-1950,Terada-1929,Togawa-1937}
    aozora_{Yosano-1921,Yuki-2-2000}
    bible_{new,old}
    diet_kaigiroku-{{10..14},16,17,2,{4..8}}
    fiction_{DICK-1952,POTTER-1902,SAINT-EXUPERY-1943}
    misc_{CALDECOTT-1878,EXAMPLE,JSeM_beta_150530,TOPTEN,description}
    news_{GMB,LUCorpus__{20000410_nyt,artb_4_A1_E1,wsj_1640}}
    nonfiction_IBM-1401
    textbook_TANAKA
    wikipedia_{Audrey_Hepburn,Datemasamune}
    wikipedia_KYOTO_{1,10,11,{13..17},19,2,20,22,{3..6},8,9}
    wikipedia_{Kamen_Rider,Sendai_City,Sendai_Music,Shanghai}
)
dev=(
    aozora_{Dazai-2-1940,Miyazawa-1924,Yuki-1-2000}
    diet_kaigiroku-{15,9}
    misc_momotaro
    wikipedia_{JOJO,KYOTO_18,KYOTO_7}
)

convert_keyaki() {
    local part=$1 files=()
    for name in "${@:2}"; do
        files+=("$keyaki/$name.psd")
    done
    partparse convert "${files[@]}" -o "$out/keyaki/$part.mrg"
}
convert_keyaki train "${train[@]}"
convert_keyaki dev "${dev[@]}"

for corpus in craft keyaki; do
    partparse convert "$out/$corpus/dev.mrg" --to tagged -o "$out/$corpus/dev.txt"
done
