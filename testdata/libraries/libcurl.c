#include <curl/curl.h>

void right_headers(void)
{
	CURL *easy = curl_easy_init();
	if (easy == NULL)
		return;
	struct curl_slist *headers = curl_slist_append(NULL, "A: b");
	headers = curl_slist_append(headers, "C: d");
	curl_easy_setopt(easy, CURLOPT_HTTPHEADER, headers);
	curl_easy_cleanup(easy);
	curl_slist_free_all(headers);
}

void wrong_handle(void)
{
	CURL *easy = curl_easy_init();
	if (easy != NULL)
		curl_easy_setopt(easy, CURLOPT_VERBOSE, 0L);
} // want leak "curl_easy_init"

void wrong_escaped(void)
{
	char *escaped = curl_easy_escape(NULL, "a b", 0);
	if (escaped != NULL)
		puts(escaped);
} // want leak "curl_easy_escape"
