/* A fresh result that is only printed or copied, also through ... and va_list, is still the caller's. */
#define _GNU_SOURCE
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void vlog(const char *format, va_list ap) { vfprintf(stderr, format, ap); }

static void log_line(const char *format, ...)
{
	va_list ap;
	va_start(ap, format);
	vlog(format, ap);
	va_end(ap);
}

static char *text(int n)
{
	char *s;
	if (asprintf(&s, "%d", n) < 0)
		exit(1);
	return s;
}

void printed(int n) { log_line("%s", text(n)); } // want leak "allocated by text\\(\\) here is never stored"

static void free_all(int n, ...)
{
	va_list ap;
	va_start(ap, n);
	while (n-- > 0)
		free(va_arg(ap, void *));
	va_end(ap);
}

void freed_through_the_list(void) { free_all(2, text(1), text(2)); }

void copied(char *to) { strcpy(to, text(3)); } // want leak
