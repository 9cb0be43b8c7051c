#include <openssl/bn.h>
#include <openssl/evp.h>
#include <openssl/ssl.h>

void wrong_digest(void)
{
	EVP_MD_CTX *digest = EVP_MD_CTX_new();
	if (digest == NULL)
		return;
	if (!EVP_DigestInit_ex(digest, EVP_sha256(), NULL) || !EVP_DigestUpdate(digest, "a", 1))
		EVP_MD_CTX_free(digest);
} // want leak "EVP_MD_CTX_new"

void right_connection(void)
{
	SSL_CTX *context = SSL_CTX_new(TLS_client_method());
	if (context == NULL)
		return;
	SSL *connection = SSL_new(context);
	SSL_CTX_free(context);
	SSL_CTX_set_options(context, 0); /* the connection has its own reference */
	if (connection != NULL)
		SSL_set0_rbio(connection, BIO_new(BIO_s_mem()));
	SSL_free(connection);
}

void wrong_extra_reference(void)
{
	X509_STORE *store = X509_STORE_new();
	if (store == NULL)
		return;
	X509_STORE_up_ref(store);
	X509_STORE_free(store);
} // want leak "X509_STORE_new"

void wrong_digits(void)
{
	BIGNUM *n = BN_new();
	if (n == NULL)
		return;
	char *digits = BN_bn2hex(n);
	BN_free(n);
	(void)digits;
} // want leak "BN_bn2hex"

void wrong_released_number(void)
{
	BIGNUM *n = BN_new();
	if (n == NULL)
		return;
	BN_free(n);
	BN_free(n); // want double-free
}
