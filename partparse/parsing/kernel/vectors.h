/* The guide's arithmetic, once for each set of vector instructions, and the choice among them.

   All of it is in integers that cannot overflow, so every set gives the same numbers. network.py
   says the same in NumPy. A set is a few macros over vectors of 32-bit sums:
     SPREAD(p)     the four bytes at p, in every lane
     DOT(s, a, w)  s plus, in each lane, the products of four bytes of a (0 to 127) and of w
   It may also have macros over SHORTS, vectors of 16-bit numbers, for loops.h. Otherwise it takes
   the loops of this file, and leaves them to the compiler.
     OP(name)                       an operation on each lane, by its name in SSE2
     LOAD(p), STORE(p, x)           at any address
     LOAD_BYTES, STORE_BYTES        the same with a byte for each lane
     NARROW(s, t)                   two vectors of sums as one, divided by 16 and saturated
     ADD_PRODUCTS(s, x, y)          s with the products of x and y added to any of its lanes
   Where DOT would take two multiplications, a set has this in its place, and widens less often.
     SHORT_DOT(s, a, w)             as DOT, with two bytes for each 16-bit lane
*/
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    const int8_t *weights;  /* [inputs / 4][outputs][4] */
    const int16_t *biases;  /* [outputs], which are the sums for an input of zeros */
    const int32_t *offsets; /* [outputs], from _fold_biases in network.pyx */
    const uint8_t *runs;    /* [outputs / STRIP], from find_runs */
    int inputs, outputs;
} Matrix;

typedef struct {
    const char *name;
    /* The sum of some rows of a table, as the input of a matrix. */
    void (*embed)(const int8_t *table, const uint16_t *rows, int count, int size, uint8_t *out);
    /* A dense layer. */
    void (*dense)(const Matrix *matrix, const uint8_t *in, int stride, int rows, int16_t *out);
    /* A GRU along `rows`, from the empty state. */
    void (*recur)(const Matrix *matrix, const int16_t *in, int in_stride, int rows, uint8_t *out,
                  int out_stride);
    /* The dot product of `weights` with the ReLU of the sum of the other three vectors. */
    int (*score)(const int16_t *start, const int16_t *end, const int16_t *length,
                 const int16_t *weights, int size);
} Arithmetic;

enum { LARGEST_SIZE = 512, LARGEST_SUM = 8191, INPUT_ZERO = 64 };
enum { STRIP = 16, LONGEST_RUN = 32 };

/* Tell whether 16 bits hold a SHORT_DOT over `run` inputs, whatever those inputs are. */
static inline int fits_16_bits(const Matrix *m, ptrdiff_t strip, ptrdiff_t run) {
    int fits = 1;
    for (ptrdiff_t first = 0; first < m->inputs; first += run) {
        int16_t above[4 * STRIP] = {0}, below[4 * STRIP] = {0};
        for (ptrdiff_t k = first; k < first + run; k += 4) {
            const int8_t *weights = m->weights + k * m->outputs + 4 * STRIP * strip;
            for (ptrdiff_t i = 0; i < 4 * STRIP; i++) {
                above[i] += weights[i] > 0 ? weights[i] : 0;
                below[i] -= weights[i] < 0 ? weights[i] : 0;
            }
        }
        for (ptrdiff_t i = 0; i < 4 * STRIP; i += 2)
            fits &= 127 * (above[i] + above[i + 1]) <= INT16_MAX &&
                    127 * (below[i] + below[i + 1]) <= INT16_MAX;
    }
    return fits;
}

/* For each strip of columns, find how many inputs can be summed before the sum must be widened.
   Trained weights are small, so that is mostly the longest run. Four inputs always fit. */
static inline void find_runs(const Matrix *m, uint8_t *runs) {
    for (ptrdiff_t strip = 0; strip < m->outputs / STRIP; strip++) {
        runs[strip] = LONGEST_RUN;
        while (runs[strip] > 4 && !fits_16_bits(m, strip, runs[strip])) runs[strip] /= 2;
    }
}

#if defined(__GNUC__) || defined(__clang__)
#define INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 8")
#define ALIGNED __attribute__((aligned(64)))
#define NEEDS(instructions) __attribute__((target(instructions)))
#elif defined(_MSC_VER)
#define INLINE static __forceinline
#define UNROLL
#define ALIGNED __declspec(align(64))
#define NEEDS(instructions) /* MSVC allows any intrinsic in any function */
#else
#define INLINE static inline
#define UNROLL
#define ALIGNED
#endif

#if (defined(__GNUC__) && defined(__x86_64__)) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define HAS_SSE2
/* As a stand-in for MSVC, Clang declares later intrinsics only from version 19. */
#if !defined(_MSC_VER) || !defined(__clang__) || __clang_major__ >= 19
#define HAS_AVX2
#endif
#if !defined(_MSC_VER) && (__GNUC__ >= 9 || __clang_major__ >= 11)
#define HAS_AVX512
#endif
#elif (defined(__GNUC__) && defined(__AARCH64EL__)) || defined(_M_ARM64)
#define HAS_NEON
#endif

INLINE int32_t four_bytes(const uint8_t *p) {
    int32_t word;
    memcpy(&word, p, 4);
    return word;
}

/* Sums count in 256ths, states in 4096ths, and a matrix's inputs and weights in 64ths. */
INLINE int16_t clamp(int16_t x, int16_t limit) {
    x = x < limit ? x : limit;
    return x > -limit ? x : (int16_t)-limit;
}
INLINE int16_t high_product(int16_t a, int16_t b) { return (int16_t)(((int32_t)a * b) >> 16); }
/* Two parabolas approximate tanh, from 256ths to 4096ths. The sigmoid is in 16384ths. */
INLINE int16_t soft_tanh(int16_t sum) {
    int16_t c = (int16_t)(clamp(sum, 512) * 32), minus = (int16_t)-c;
    return (int16_t)((c >> 1) - high_product(c, c > minus ? c : minus));
}
INLINE int16_t soft_sigmoid(int16_t sum) {
    return (int16_t)(8192 + 2 * soft_tanh((int16_t)(sum >> 1)));
}
INLINE uint8_t as_input(int16_t state) {
    int16_t input = (int16_t)((int16_t)(state + 4096 + 32) >> 6);
    return (uint8_t)(input < 127 ? input : 127);
}

/* These loops count in ptrdiff_t: under Python's -fwrapv, an int keeps them from being vectorised. */
INLINE void narrow(const int32_t *__restrict sums, ptrdiff_t count, int16_t *__restrict out) {
    for (ptrdiff_t i = 0; i < count; i++) {
        int32_t sum = sums[i] >> 4;
        sum = sum < LARGEST_SUM ? sum : LARGEST_SUM;
        out[i] = (int16_t)(sum > -LARGEST_SUM ? sum : -LARGEST_SUM);
    }
}

INLINE void add_row(const int8_t *__restrict row, ptrdiff_t size, int16_t *__restrict sums) {
    for (ptrdiff_t i = 0; i < size; i++) sums[i] += row[i];
}

INLINE void squash_row(const int16_t *__restrict sums, ptrdiff_t size, uint8_t *__restrict out) {
    for (ptrdiff_t i = 0; i < size; i++) out[i] = as_input(soft_tanh((int16_t)(4 * sums[i])));
}

/* A GRU's next state, from the sums of its input and of its last state. */
INLINE void gru_step(const int16_t *__restrict in, const int16_t *__restrict recurrent,
                     ptrdiff_t size, int16_t *__restrict state, uint8_t *__restrict out) {
    for (ptrdiff_t i = 0; i < size; i++) {
        int16_t update = soft_sigmoid((int16_t)(in[i] + recurrent[i]));
        int16_t reset = soft_sigmoid((int16_t)(in[size + i] + recurrent[size + i]));
        int16_t kept = high_product(reset, (int16_t)(4 * recurrent[2 * size + i]));
        int16_t change = (int16_t)(soft_tanh((int16_t)(in[2 * size + i] + kept)) - state[i]);
        state[i] = clamp((int16_t)(state[i] + high_product(update, (int16_t)(4 * change))), 4095);
    }
    for (ptrdiff_t i = 0; i < size; i++) out[i] = as_input(state[i]);
}

INLINE int32_t relu_dot(const int16_t *start, const int16_t *end, const int16_t *length,
                        const int16_t *weights, ptrdiff_t size) {
    int32_t total = 0;
    for (ptrdiff_t i = 0; i < size; i++) {
        int16_t unit = (int16_t)(start[i] + end[i] + length[i]);
        unit = unit > 0 ? unit : 0;
        total += unit * weights[i];
    }
    return total;
}

INLINE int32_t dot_plain(int32_t sum, const uint8_t *a, const int8_t *w) {
    return sum + a[0] * w[0] + a[1] * w[1] + a[2] * w[2] + a[3] * w[3];
}
#define SET plain
#define TARGET
#define SUMS int32_t
#define SPREAD(p) (p)
#define DOT dot_plain
#include "arithmetic.h"

#ifdef HAS_SSE2
#include <immintrin.h>

INLINE __m128i dot_sse2(__m128i sums, __m128i a, const int8_t *p) {
    __m128i w = _mm_loadu_si128((const __m128i *)p);
    __m128i even = _mm_madd_epi16(_mm_and_si128(a, _mm_set1_epi16(255)),
                                  _mm_srai_epi16(_mm_slli_epi16(w, 8), 8));
    __m128i odd = _mm_madd_epi16(_mm_srli_epi16(a, 8), _mm_srai_epi16(w, 8));
    return _mm_add_epi32(sums, _mm_add_epi32(even, odd));
}
INLINE __m128i load_bytes_sse2(const int8_t *p) {
    __m128i bytes = _mm_loadl_epi64((const __m128i *)p);
    return _mm_srai_epi16(_mm_unpacklo_epi8(bytes, bytes), 8);
}
#define SET sse2
#define TARGET
#define SUMS __m128i
#define SPREAD(p) _mm_set1_epi32(four_bytes(p))
#define DOT dot_sse2
#define SHORTS __m128i
#define OP(name) _mm_##name##_epi16
#define LOAD(p) _mm_loadu_si128((const __m128i *)(p))
#define STORE(p, x) _mm_storeu_si128((__m128i *)(p), x)
#define LOAD_BYTES load_bytes_sse2
#define STORE_BYTES(p, x) _mm_storel_epi64((__m128i *)(p), _mm_packus_epi16(x, x))
#define NARROW(s, t) _mm_packs_epi32(_mm_srai_epi32(s, 4), _mm_srai_epi32(t, 4))
#define ADD_PRODUCTS(s, x, y) _mm_add_epi32(s, _mm_madd_epi16(x, y))
#include "arithmetic.h"
#endif

#ifdef HAS_AVX2
/* Inputs stay under 128 so that the pairs of maddubs cannot saturate. */
#define SET avx2
#define TARGET NEEDS("avx2")
TARGET INLINE __m256i short_dot_avx2(__m256i sums, __m256i a, const int8_t *p) {
    __m256i pairs = _mm256_maddubs_epi16(a, _mm256_loadu_si256((const __m256i *)p));
#if defined(__GNUC__) && !defined(__clang__)
    /* With the intrinsic, GCC 12 copies each sum to another register. */
    __asm__("vpaddw %1, %0, %0" : "+x"(sums) : "x"(pairs));
    return sums;
#else
    return _mm256_add_epi16(sums, pairs);
#endif
}
#define SUMS __m256i
#define SPREAD(p) _mm256_set1_epi32(four_bytes(p))
#define SHORT_DOT short_dot_avx2
#define SHORTS __m256i
#define OP(name) _mm256_##name##_epi16
#define LOAD(p) _mm256_loadu_si256((const __m256i *)(p))
#define STORE(p, x) _mm256_storeu_si256((__m256i *)(p), x)
#define LOAD_BYTES(p) _mm256_cvtepi8_epi16(_mm_loadu_si128((const __m128i *)(p)))
#define STORE_BYTES(p, x) _mm_storeu_si128((__m128i *)(p), \
    _mm_packus_epi16(_mm256_castsi256_si128(x), _mm256_extracti128_si256(x, 1)))
#define NARROW(s, t) _mm256_permute4x64_epi64( \
    _mm256_packs_epi32(_mm256_srai_epi32(s, 4), _mm256_srai_epi32(t, 4)), 0xD8)
#define ADD_PRODUCTS(s, x, y) _mm256_add_epi32(s, _mm256_madd_epi16(x, y))
#include "arithmetic.h"

#ifdef _MSC_VER
#include <intrin.h>

/* The processor must have AVX2, and the system must save its registers. */
NEEDS("xsave") static int runs_avx2(void) {
    enum { EAX, EBX, ECX, OSXSAVE_AND_AVX = 3 << 27, XMM_AND_YMM = 6, AVX2 = 1 << 5 };
    int leaves[4], features[4], extended[4];
    __cpuidex(leaves, 0, 0);
    __cpuidex(features, 1, 0);
    if (leaves[EAX] < 7 || (features[ECX] & OSXSAVE_AND_AVX) != OSXSAVE_AND_AVX) return 0;
    __cpuidex(extended, 7, 0);
    return (_xgetbv(0) & XMM_AND_YMM) == XMM_AND_YMM && (extended[EBX] & AVX2);
}
#else
static int runs_avx2(void) { return __builtin_cpu_supports("avx2"); }
#endif
#endif

#ifdef HAS_AVX512
#define SET avx512
#define TARGET NEEDS("avx512f,avx512bw,avx512vl,avx512vnni")
/* With the intrinsic, GCC 12 copies each sum to another register and back. */
TARGET INLINE __m512i dot_avx512(__m512i sums, __m512i a, const int8_t *p) {
    __asm__("vpdpbusd %2, %1, %0" : "+v"(sums) : "v"(a), "v"(_mm512_loadu_si512(p)));
    return sums;
}
#define SUMS __m512i
#define SPREAD(p) _mm512_set1_epi32(four_bytes(p))
#define DOT dot_avx512
#include "arithmetic.h"
#endif

#ifdef HAS_NEON
#include <arm_neon.h>

INLINE int32x4_t dot_neon(int32x4_t sums, int8x16_t a, const int8_t *p) {
    int8x16_t w = vld1q_s8(p);
    int16x8_t low = vmull_s8(vget_low_s8(a), vget_low_s8(w));
    return vpadalq_s16(sums, vpaddq_s16(low, vmull_high_s8(a, w)));
}
#define neon_add(x, y) vaddq_s16(x, y)
#define neon_sub(x, y) vsubq_s16(x, y)
#define neon_min(x, y) vminq_s16(x, y)
#define neon_max(x, y) vmaxq_s16(x, y)
#define neon_set1(n) vdupq_n_s16(n)
#define neon_slli(x, n) vshlq_n_s16(x, n)
#define neon_srai(x, n) vshrq_n_s16(x, n)
#define neon_mulhi(x, y) vshrq_n_s16(vqdmulhq_s16(x, y), 1) /* exact unless both are -32768 */
#define SET neon
#define TARGET
#define SUMS int32x4_t
#define SPREAD(p) vreinterpretq_s8_s32(vdupq_n_s32(four_bytes(p)))
#define DOT dot_neon
#define SHORTS int16x8_t
#define OP(name) neon_##name
#define LOAD(p) vld1q_s16(p)
#define STORE(p, x) vst1q_s16(p, x)
#define LOAD_BYTES(p) vmovl_s8(vld1_s8(p))
#define STORE_BYTES(p, x) vst1_u8(p, vqmovun_s16(x))
#define NARROW(s, t) vcombine_s16(vqshrn_n_s32(s, 4), vqshrn_n_s32(t, 4))
#define ADD_PRODUCTS(s, x, y) vmlal_high_s16(vmlal_s16(s, vget_low_s16(x), vget_low_s16(y)), x, y)
#include "arithmetic.h"
#endif

/* Return one of the sets that this processor has, slowest first, or NULL after the last. */
static inline const Arithmetic *arithmetic_at(int index) {
    const Arithmetic *sets[5] = {&arithmetic_plain};
#ifdef HAS_SSE2
    sets[1] = &arithmetic_sse2;
#endif
#ifdef HAS_AVX2
    if (runs_avx2()) sets[2] = &arithmetic_avx2;
#endif
#ifdef HAS_AVX512
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") &&
        __builtin_cpu_supports("avx512vnni"))
        sets[3] = &arithmetic_avx512;
#endif
#ifdef HAS_NEON
    sets[1] = &arithmetic_neon;
#endif
    return sets[index];
}
