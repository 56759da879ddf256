/* The loops over 16-bit numbers, in the instructions of one set. Only arithmetic.h includes this.
   Each does what its namesake in vectors.h does, which not every compiler would vectorise. */
#define WIDTH ((ptrdiff_t)sizeof(SHORTS) / 2)

TARGET INLINE SHORTS NAMED(clamp)(SHORTS x, int16_t limit) {
    return OP(max)(OP(min)(x, OP(set1)(limit)), OP(set1)((int16_t)-limit));
}

TARGET INLINE SHORTS NAMED(soft_tanh)(SHORTS sum) {
    SHORTS clamped = NAMED(clamp)(sum, 512), c = OP(slli)(clamped, 5);
    return OP(sub)(OP(srai)(c, 1), OP(mulhi)(c, OP(max)(c, OP(sub)(OP(set1)(0), c))));
}

TARGET INLINE SHORTS NAMED(soft_sigmoid)(SHORTS sum) {
    SHORTS squashed = NAMED(soft_tanh)(OP(srai)(sum, 1));
    return OP(add)(OP(set1)(8192), OP(add)(squashed, squashed));
}

TARGET INLINE void NAMED(store_input)(SHORTS state, uint8_t *out) {
    SHORTS input = OP(min)(OP(srai)(OP(add)(state, OP(set1)(4096 + 32)), 6), OP(set1)(127));
    STORE_BYTES(out, input);
}

TARGET INLINE void NAMED(narrow)(const int32_t *sums, ptrdiff_t count, int16_t *out) {
    for (ptrdiff_t i = 0; i < count; i += WIDTH) {
        SHORTS narrowed = NARROW(NAMED(load)(sums + i), NAMED(load)(sums + i + LANES));
        STORE(out + i, NAMED(clamp)(narrowed, LARGEST_SUM));
    }
}

TARGET INLINE void NAMED(add_row)(const int8_t *row, ptrdiff_t size, int16_t *sums) {
    for (ptrdiff_t i = 0; i < size; i += WIDTH)
        STORE(sums + i, OP(add)(LOAD(sums + i), LOAD_BYTES(row + i)));
}

TARGET INLINE void NAMED(squash_row)(const int16_t *sums, ptrdiff_t size, uint8_t *out) {
    for (ptrdiff_t i = 0; i < size; i += WIDTH)
        NAMED(store_input)(NAMED(soft_tanh)(OP(slli)(LOAD(sums + i), 2)), out + i);
}

TARGET INLINE void NAMED(gru_step)(const int16_t *in, const int16_t *recurrent, ptrdiff_t size,
                                   int16_t *state, uint8_t *out) {
    for (ptrdiff_t i = 0; i < size; i += WIDTH) {
        SHORTS update = NAMED(soft_sigmoid)(OP(add)(LOAD(in + i), LOAD(recurrent + i)));
        SHORTS reset =
            NAMED(soft_sigmoid)(OP(add)(LOAD(in + size + i), LOAD(recurrent + size + i)));
        SHORTS kept = OP(mulhi)(reset, OP(slli)(LOAD(recurrent + 2 * size + i), 2));
        SHORTS last = LOAD(state + i);
        SHORTS change = OP(sub)(NAMED(soft_tanh)(OP(add)(LOAD(in + 2 * size + i), kept)), last);
        SHORTS next = NAMED(clamp)(OP(add)(last, OP(mulhi)(update, OP(slli)(change, 2))), 4095);
        STORE(state + i, next);
        NAMED(store_input)(next, out + i);
    }
}

TARGET INLINE int32_t NAMED(relu_dot)(const int16_t *start, const int16_t *end,
                                      const int16_t *length, const int16_t *weights,
                                      ptrdiff_t size) {
    int32_t lanes[LANES] = {0}, total = 0;
    SUMS sums = NAMED(load)(lanes);
    for (ptrdiff_t i = 0; i < size; i += WIDTH) {
        SHORTS sum = OP(add)(OP(add)(LOAD(start + i), LOAD(end + i)), LOAD(length + i));
        SHORTS units = OP(max)(sum, OP(set1)(0)), factors = LOAD(weights + i);
        sums = ADD_PRODUCTS(sums, units, factors);
    }
    NAMED(store)(sums, lanes);
    for (ptrdiff_t i = 0; i < LANES; i++) total += lanes[i];
    return total;
}

#undef SHORTS
#undef OP
#undef LOAD
#undef STORE
#undef LOAD_BYTES
#undef STORE_BYTES
#undef NARROW
#undef ADD_PRODUCTS
