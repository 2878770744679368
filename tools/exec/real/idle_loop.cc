#include "tools/exec/real/idle_loop.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstring>
#include <vector>

namespace timersim::exec {
namespace {

constexpr int kMostSteps = 64;

using Code = std::array<uint8_t, 8>;

constexpr bool is_in(uint8_t byte, uint8_t first, uint8_t last) {
  return byte >= first && byte <= last;
}

// Whether an instruction is sure to change nothing but general registers. Pushes and calls pass
// too: with the same registers, they write the same words again.
bool is_harmless(const Code& code) {
  const auto is_prefix = [](uint8_t b) {
    return is_in(b, 0x40, 0x4f) || b == 0x2e || b == 0x3e || b == 0x64 || b == 0x66 || b == 0xf3;
  };
  const auto* const op = std::find_if_not(code.begin(), code.end() - 3, is_prefix);
  if (op[0] == 0x0f) {
    return is_in(op[1], 0x1e, 0x1f) ||                              // endbr64, nop
           is_in(op[1], 0x40, 0x4f) || is_in(op[1], 0x80, 0x8f) ||  // cmov, long jumps
           (is_in(op[1], 0x90, 0x9f) && op[2] >= 0xc0) ||           // set a register
           is_in(op[1], 0xb6, 0xb7) || is_in(op[1], 0xbe, 0xbf);    // movzx, movsx
  }
  const bool to_register = op[1] >= 0xc0;
  const int variant = op[1] >> 3 & 7;
  if (op[0] < 0x40) {  // The eight arithmetic operations, of which cmp is the last.
    return (op[0] & 7) < 6 && (to_register || (op[0] & 7) >= 2 || op[0] >= 0x38);
  }
  if (is_in(op[0], 0x80, 0x83)) return to_register || variant == 7;  // The same, with a constant.
  if (is_in(op[0], 0xf6, 0xf7)) return variant == 0;                 // test
  if (is_in(op[0], 0x88, 0x89) || is_in(op[0], 0xc6, 0xc7)) return to_register;  // mov
  return is_in(op[0], 0x50, 0x5f) || is_in(op[0], 0x70, 0x7f) ||  // push, pop, short jumps
         is_in(op[0], 0x84, 0x85) || is_in(op[0], 0xa8, 0xa9) ||  // test
         is_in(op[0], 0x8a, 0x8b) || is_in(op[0], 0xb0, 0xbf) ||  // loads
         op[0] == 0x63 || op[0] == 0x8d || op[0] == 0x98 ||       // movsxd, lea, cdqe
         op[0] == 0x90 || op[0] == 0xc3 || op[0] == 0xc9 ||       // nop, pause, ret, leave
         is_in(op[0], 0xe8, 0xe9) || op[0] == 0xeb;               // call, jmp
}

}  // namespace

bool is_in_idle_loop(Tracee& tracee) {
  // The first round may only bring the registers up to date with memory.
  std::vector<user_regs_struct> seen;
  for (int steps = 0; steps < kMostSteps; ++steps) {
    const user_regs_struct& now = tracee.registers();
    const auto is_now = [&](const auto& then) { return std::memcmp(&then, &now, sizeof now) == 0; };
    if (std::ranges::any_of(seen, is_now)) return true;
    seen.push_back(now);
    const std::optional<Code> code = tracee.read<Code>(now.rip);
    if (!code || !is_harmless(*code) || !tracee.step()) return false;
  }
  return false;
}

}  // namespace timersim::exec
