#pragma once
_Noreturn void err(int, const char *, ...), errx(int, const char *, ...);
void warn(const char *, ...), warnx(const char *, ...);
