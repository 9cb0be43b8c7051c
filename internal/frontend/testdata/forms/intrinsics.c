#include <immintrin.h>

__attribute__((target("avx2"))) int sum(const int *p, int *out)
{
	__m256i v = _mm256_loadu_si256((const __m256i *)p);
	__m128i half = _mm_shuffle_epi32(_mm256_extracti128_si256(v, 1), _MM_SHUFFLE(1, 0, 3, 2));
	_mm_storeu_si128((__m128i *)out, _mm_slli_si128(half, 4));
	_mm_prefetch(p, _MM_HINT_T0);
	return _mm_extract_epi16(half, 0) + _mm_movemask_epi8(half);
}

_Float16 half(_Float16 x) { return x * 2.0f16; }
