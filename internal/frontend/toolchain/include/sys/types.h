#pragma once
#include <stddef.h>
#include <stdint.h>
typedef long ssize_t, off_t, time_t, clock_t, suseconds_t, blkcnt_t, blksize_t;
typedef int pid_t, clockid_t;
typedef unsigned mode_t, uid_t, gid_t, useconds_t, u_int;
typedef unsigned long dev_t, ino_t, nlink_t, u_long;
typedef unsigned char u_char;
typedef unsigned short u_short;
