/* Stands in for MSVC's header, on a processor that the environment describes. */
#include <stdlib.h>

static int described(const char *name) { return (int)strtol(getenv(name), NULL, 0); }

static void __cpuidex(int registers[4], int leaf, int subleaf) {
    registers[0] = leaf == 0 ? described("LAST_LEAF") : 0;
    registers[1] = leaf == 7 && subleaf == 0 ? described("LEAF_7_EBX") : 0;
    registers[2] = leaf == 1 ? described("LEAF_1_ECX") : 0;
    registers[3] = 0;
}

#undef _xgetbv
#define _xgetbv(number) described("XCR0")
