/* Gives PCRE2's C code coverage counters. GCC cannot add libFuzzer's own kind, but it can call a
 * function in each block. The code that the JIT writes has none. */

#include <stdint.h>

/* This is C_TABLE, in conformance/triage/src/fuzz/guided/counters.rs. */
#define COUNTERS (1 << 14)
extern unsigned char rexam_c_counters[COUNTERS];

void __wrap___sanitizer_cov_trace_pc(void) {
  /* The distance from this function is the same wherever the program is loaded. */
  uintptr_t block =
      (uintptr_t)__builtin_return_address(0) - (uintptr_t)__wrap___sanitizer_cov_trace_pc;
  rexam_c_counters[((uint64_t)block * 0x9E3779B97F4A7C15u >> 40) % COUNTERS]++;
}
