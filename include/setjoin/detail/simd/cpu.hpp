// What this CPU can run.
#pragma once

// The x86 kernels need function target attributes, so that no user has to pass a CPU flag.
#if defined(__x86_64__) && defined(__GNUC__)
#define SETJOIN_X86_KERNELS
#elif defined(__aarch64__) && defined(__GNUC__)
#define SETJOIN_NEON_KERNELS
#endif

namespace setjoin::detail {

/// Each includes those before it.
struct cpu_features {
  bool avx2 = false;             ///< With BMI, BMI2 and POPCNT.
  bool avx512 = false;           ///< F, BW, DQ and VL.
  bool avx512_popcount = false;  ///< VPOPCNTDQ.
  bool avx512_bytes = false;     ///< VBMI and VBMI2.
};

inline cpu_features detect_features() noexcept {
  cpu_features has;
#ifdef SETJOIN_X86_KERNELS
  __builtin_cpu_init();
  has.avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
             __builtin_cpu_supports("popcnt");
  has.avx512 = has.avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
               __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
  has.avx512_popcount = has.avx512 && __builtin_cpu_supports("avx512vpopcntdq");
  has.avx512_bytes =
      has.avx512_popcount && __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512vbmi2");
#endif
  return has;
}

/// A test may switch a feature off, to run the kernels of an older CPU.
inline cpu_features& this_cpu() noexcept {
  static cpu_features has = detect_features();
  return has;
}

}  // namespace setjoin::detail
