#pragma once
int isalnum(int) __attribute__((pure));
int isalpha(int) __attribute__((pure));
int isascii(int) __attribute__((pure));
int isblank(int) __attribute__((pure));
int iscntrl(int) __attribute__((pure));
int isdigit(int) __attribute__((pure));
int isgraph(int) __attribute__((pure));
int islower(int) __attribute__((pure));
int isprint(int) __attribute__((pure));
int ispunct(int) __attribute__((pure));
int isspace(int) __attribute__((pure));
int isupper(int) __attribute__((pure));
int isxdigit(int) __attribute__((pure));
int tolower(int) __attribute__((pure));
int toupper(int) __attribute__((pure));
