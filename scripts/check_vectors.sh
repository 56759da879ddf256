#!/usr/bin/env bash
# Build the guide's arithmetic for other platforms, run it in emulators, and compare the results.
# On x86-64 Debian it needs: clang-19 gcc-mingw-w64-x86-64-win32 gcc-aarch64-linux-gnu
# libc6-dev-arm64-cross qemu-user wine wine64
set -euo pipefail

checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'wineserver --wait; rm -rf "$work"' EXIT
cd "$work"
export WINEPREFIX="$work/wine" WINEDEBUG=-all
source=(-O2 -Wall -Werror -I "$checkout/partparse/parsing/kernel" "$checkout/tests/parsing/kernel/c/checksums.c")

run() {
    echo "$1: $("${@:2}" 2> log | tr -d '\r' | tee -a results | xargs)"
    grep -q plain results && cat results >> all && rm results || { cat log; exit 1; }
}

# Microsoft's C library is not here, so these two declarations stand in for its headers.
mkdir include
echo '#include <stddef.h>
void *memcpy(void *, const void *, size_t), *memset(void *, int, size_t);' > include/string.h
touch include/setjmp.h
bare=(clang-19 -ffreestanding -isystem include)
msvc=("${bare[@]}" --target=x86_64-pc-windows-msvc -mno-stack-arg-probe -c -o msvc.o)

gcc "${source[@]}" -o gcc && run "GCC" ./gcc
run "GCC, on a processor without AVX" qemu-x86_64 -cpu Nehalem ./gcc
clang-19 "${source[@]}" -o clang && run "Clang" ./clang
aarch64-linux-gnu-gcc -static "${source[@]}" -o arm && run "GCC for ARM" qemu-aarch64 ./arm
x86_64-w64-mingw32-gcc "${source[@]}" -o mingw.exe && run "MinGW" wine mingw.exe
"${msvc[@]}" "${source[@]}"
x86_64-w64-mingw32-gcc msvc.o -o msvc.exe && run "Clang as MSVC" wine msvc.exe
for target in aarch64-pc-windows-msvc x86_64-apple-macos11 arm64-apple-macos11; do
    "${bare[@]}" --target=$target -c "${source[@]}"
    echo "Clang for $target: compiled"
done
[[ $(grep -c plain all) == 6 && $(cut -d " " -f 2 all | sort -u | wc -l) == 1 ]] || { echo "they differ"; exit 1; }
echo "all agree"
