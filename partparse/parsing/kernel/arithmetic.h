/* One `Arithmetic`, from the macros of one set of instructions. Only vectors.h includes this. */
#define JOIN(name, set) name##_##set
#define IN_SET(name, set) JOIN(name, set)
#define NAMED(name) IN_SET(name, SET) /* NAMED(dense) is dense_avx2, for example */
#define SPELL(set) #set
#define SPELLING(set) SPELL(set)
#define LANES ((int)sizeof(SUMS) / 4)
#define EACH_CELL UNROLL for (int r = 0; r < rows; r++) UNROLL for (int v = 0; v < vectors; v++)

TARGET INLINE SUMS NAMED(load)(const int32_t *p) {
    SUMS sums;
    memcpy(&sums, p, sizeof(SUMS));
    return sums;
}

TARGET INLINE void NAMED(store)(SUMS sums, int32_t *p) { memcpy(p, &sums, sizeof(SUMS)); }

/* A tile of the product, small enough to stay in registers. */
TARGET INLINE void NAMED(tile)(const Matrix *m, ptrdiff_t column, const int vectors,
                               const uint8_t *in, ptrdiff_t stride, const int rows, int32_t *out) {
    const ptrdiff_t inputs = m->inputs, outputs = m->outputs;
    const int8_t *weights = m->weights + 4 * column;
    SUMS sums[4][6];
    EACH_CELL sums[r][v] = NAMED(load)(m->offsets + column + v * LANES);
#ifdef SHORT_DOT
    ptrdiff_t run = LONGEST_RUN;
    for (ptrdiff_t strip = column / STRIP; strip * STRIP < column + vectors * LANES; strip++)
        run = m->runs[strip] < run ? m->runs[strip] : run;
    for (ptrdiff_t k = 0; k < inputs;) {
        SHORTS partial[4][6];
        EACH_CELL partial[r][v] = OP(set1)(0);
        for (const ptrdiff_t end = k + run; k < end; k += 4, weights += 4 * outputs)
            EACH_CELL partial[r][v] =
                SHORT_DOT(partial[r][v], SPREAD(in + r * stride + k), weights + 4 * v * LANES);
        EACH_CELL sums[r][v] = ADD_PRODUCTS(sums[r][v], partial[r][v], OP(set1)(1));
    }
#else
    for (ptrdiff_t k = 0; k < inputs; k += 4, weights += 4 * outputs)
        EACH_CELL sums[r][v] = DOT(sums[r][v], SPREAD(in + r * stride + k), weights + 4 * v * LANES);
#endif
    EACH_CELL NAMED(store)(sums[r][v], out + r * outputs + column + v * LANES);
}

#ifdef SHORTS
#include "loops.h"
#define LOOP(name) NAMED(name)
#else
#define LOOP(name) name
#endif

TARGET static void NAMED(embed)(const int8_t *__restrict table, const uint16_t *rows, int count,
                                int size, uint8_t *__restrict out) {
    int16_t sums[LARGEST_SIZE];
    memset(sums, 0, size * sizeof(int16_t));
    for (int r = 0; r < count; r++)
        if (rows[r])
            LOOP(add_row)(table + rows[r] * size, size, sums);
    LOOP(squash_row)(sums, size, out);
}

TARGET static void NAMED(dense)(const Matrix *m, const uint8_t *in, int stride, int rows,
                                int16_t *out) {
    ALIGNED int32_t sums[4 * 8 * LARGEST_SIZE];
    for (size_t row = 0; row < (size_t)rows; row += 4) {
        const int height = rows - row < 4 ? (int)(rows - row) : 4;
        for (int column = 0; column < m->outputs; column += 2 * LANES)
            switch (height) { /* a tile's height must be a constant, for its loops to unroll */
            case 1: NAMED(tile)(m, column, 2, in + row * stride, stride, 1, sums); break;
            case 2: NAMED(tile)(m, column, 2, in + row * stride, stride, 2, sums); break;
            case 3: NAMED(tile)(m, column, 2, in + row * stride, stride, 3, sums); break;
            default: NAMED(tile)(m, column, 2, in + row * stride, stride, 4, sums);
            }
        LOOP(narrow)(sums, height * m->outputs, out + row * m->outputs);
    }
}

TARGET static void NAMED(recur)(const Matrix *m, const int16_t *__restrict in, int in_stride,
                                int rows, uint8_t *__restrict out, int out_stride) {
    const int size = m->inputs;
    ALIGNED int32_t sums[3 * LARGEST_SIZE];
    ALIGNED int16_t recurrent[3 * LARGEST_SIZE], state[LARGEST_SIZE];
    memset(state, 0, size * sizeof(int16_t));
    for (int row = 0; row < rows; row++, in += in_stride, out += out_stride) {
        if (row) {
            for (int column = 0; column < 3 * size; column += 6 * LANES)
                NAMED(tile)(m, column, 6, out - out_stride, 0, 1, sums);
            LOOP(narrow)(sums, 3 * size, recurrent);
        }
        LOOP(gru_step)(in, row ? recurrent : m->biases, size, state, out);
    }
}

TARGET static int NAMED(score)(const int16_t *start, const int16_t *end, const int16_t *length,
                               const int16_t *weights, int size) {
    return LOOP(relu_dot)(start, end, length, weights, size) >> 6;
}

static const Arithmetic NAMED(arithmetic) = {SPELLING(SET), NAMED(embed), NAMED(dense),
                                             NAMED(recur), NAMED(score)};

#undef SET
#undef TARGET
#undef SUMS
#undef SPREAD
#undef DOT
#undef SHORT_DOT
#undef LOOP
