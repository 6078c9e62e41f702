// Debian's Lua includes this file, which its package build writes.
#define DEB_HOST_MULTIARCH "x86_64-linux-gnu"
