/* Print each set of instructions that this build and processor have, with a checksum of what it
   computes from random and from extreme weights. It needs no Python, so any compiler can try it. */
#include "vectors.h"

int printf(const char *format, ...);

enum { SIZE = 96, ROWS = 12, TABLE_ROWS = 8 };

static int8_t weights[SIZE * 3 * SIZE];
static int16_t biases[3 * SIZE];
static int32_t offsets[3 * SIZE];
static uint8_t runs[3 * SIZE / STRIP], inputs[ROWS * SIZE], states[ROWS * SIZE];
static int16_t sums[ROWS * 3 * SIZE], output_weights[SIZE];
static uint32_t seed, checksum;

/* A random number from -limit to limit, which is clamped to `largest`. */
static int draw(int limit, int largest) {
    seed = seed * 1664525 + 1013904223;
    int number = (int)((seed >> 8) % (2 * limit + 1)) - limit;
    return number > largest ? largest : number < -largest ? -largest : number;
}

static void note(int number) { checksum = (checksum ^ (uint32_t)number) * 16777619; }

static void run(const Arithmetic *set, int spread) {
    const Matrix matrix = {weights, biases, offsets, runs, SIZE, 3 * SIZE};
    for (int i = 0; i < SIZE * 3 * SIZE; i++) weights[i] = (int8_t)draw(spread, 127);
    find_runs(&matrix, runs);
    for (int i = 0; i < 3 * SIZE; i++) offsets[i] = draw(200 * spread, 16 * LARGEST_SUM);
    for (int i = 0; i < 3 * SIZE; i++) biases[i] = (int16_t)draw(12 * spread, LARGEST_SUM);
    for (int i = 0; i < SIZE; i++) output_weights[i] = (int16_t)draw(spread, 127);
    for (int row = 0; row < ROWS; row++) {
        uint16_t rows[TABLE_ROWS];
        for (int i = 0; i < TABLE_ROWS; i++) rows[i] = (uint16_t)(9 + draw(9, 9));
        set->embed(weights, rows, TABLE_ROWS, SIZE, inputs + row * SIZE);
    }
    /* In two calls, so that tiles of every height occur. */
    const int first = spread % ROWS;
    set->dense(&matrix, inputs, SIZE, first, sums);
    set->dense(&matrix, inputs + first * SIZE, SIZE, ROWS - first, sums + first * 3 * SIZE);
    set->recur(&matrix, sums, 3 * SIZE, ROWS, states, SIZE);
    for (int i = 0; i < ROWS * SIZE; i++) note(inputs[i]), note(states[i]);
    for (int i = 0; i < ROWS * 3 * SIZE; i++) note(sums[i]);
    for (const int16_t *row = sums; row < sums + ROWS * 3 * SIZE; row += 3 * SIZE)
        note(set->score(row, row + SIZE, row + 2 * SIZE, output_weights, SIZE));
}

int main(void) {
    for (int index = 0; arithmetic_at(index); index++) {
        seed = checksum = 1;
        for (int spread = 1; spread < 10000; spread += spread / 4 + 1)
            run(arithmetic_at(index), spread);
        printf("%s %08x\n", arithmetic_at(index)->name, (unsigned)checksum);
    }
    return 0;
}
