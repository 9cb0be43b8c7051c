#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

static pcre2_code *compile(const char *pattern)
{
	int error;
	PCRE2_SIZE at;
	return pcre2_compile((PCRE2_SPTR)pattern, PCRE2_ZERO_TERMINATED, 0, &error, &at, NULL);
}

void right_match(void)
{
	pcre2_code *code = compile("a+");
	if (code == NULL)
		return;
	pcre2_match_data *match = pcre2_match_data_create_from_pattern(code, NULL);
	if (match != NULL)
		pcre2_match(code, (PCRE2_SPTR)"aa", 2, 0, 0, match, NULL);
	pcre2_match_data_free(match);
	pcre2_code_free(code);
}

void wrong_match(void)
{
	pcre2_code *code = compile("a+");
	if (code == NULL)
		return;
	pcre2_match_data *match = pcre2_match_data_create_from_pattern(code, NULL);
	if (match != NULL)
		pcre2_match(code, (PCRE2_SPTR)"aa", 2, 0, 0, match, NULL);
	pcre2_code_free(code);
} // want leak "'match'"
