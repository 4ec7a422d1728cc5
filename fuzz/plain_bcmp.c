/* What Rust calls to see whether two slices are equal. build.rs says why it is replaced. */

#include <stddef.h>

int __wrap_bcmp(const unsigned char *left, const unsigned char *right, size_t length) {
  for (size_t at = 0; at < length; at++) {
    if (left[at] != right[at]) {
      return 1;
    }
  }
  return 0;
}
