#include "tools/exec/real/vdso.h"

#include <elf.h>
#include <sys/mman.h>
#include <sys/shm.h>
#include <sys/syscall.h>

#include <bit>
#include <cstring>
#include <string_view>

// The three functions share one body, with the clock in r8 and the function's log entry in r9. Up
// to `committed` it has no effect that matters, and so can be restarted.
asm(R"(
  .pushsection .rodata
  .balign 16
  .globl timersim_vdso_code
  .hidden timersim_vdso_code
timersim_vdso_code:
.Lvdso:
  .long .Lvdso_end - .Lvdso, .Lvdso_begin - .Lvdso, .Lvdso_committed - .Lvdso, .Lvdso_asked - .Lvdso
  .long .Lvdso_clock_gettime - .Lvdso, .Lvdso_gettimeofday - .Lvdso, .Lvdso_time - .Lvdso

.Lvdso_gettimeofday:
  xor %r8d, %r8d
  mov $12, %r9d
  jmp .Lvdso_begin
.Lvdso_time:
  xor %r8d, %r8d
  mov $13, %r9d
  jmp .Lvdso_begin
.Lvdso_clock_gettime:
  cmp $12, %edi
  jae .Lvdso_system_call
  mov %edi, %r8d
  mov %edi, %r9d

.Lvdso_begin:
  lea .Lvdso + 3072(%rip), %r10     # The lease.
  imul $16, %r8, %rcx
  mov 40(%r10, %rcx), %r11          # resolution
  mov 32(%r10, %rcx), %rcx          # offset
  test %r11, %r11
  jz .Lvdso_system_call
  mov 24(%r10), %rax                # logged
  cmp $32, %rax
  jae 1f
  mov %r9b, 224(%r10, %rax)         # log
  incq 24(%r10)
1:
  mov (%r10), %rax                  # now
  mov 8(%r10), %rdx                 # step
  add %rax, %rdx
  cmp 16(%r10), %rdx                # limit
  jge .Lvdso_ask
  mov %rdx, (%r10)
.Lvdso_committed:
  add %rax, %rcx
  cmp $1, %r11
  je 1f
  xor %edx, %edx                    # A coarse clock goes back to the last tick.
  div %r11
  sub %rdx, %rcx
1:
  mov %rcx, %rax
  xor %edx, %edx
  mov $1000000000, %ecx
  div %rcx                          # Seconds in rax, and nanoseconds in rdx.
  cmp $12, %r9d
  je .Lvdso_as_timeval
  ja .Lvdso_as_seconds
  mov %rax, (%rsi)
  mov %rdx, 8(%rsi)
  xor %eax, %eax
  ret

.Lvdso_as_timeval:
  test %rdi, %rdi
  jz 1f
  mov %rax, (%rdi)
  mov %edx, %eax
  xor %edx, %edx
  mov $1000, %ecx
  div %ecx
  mov %rax, 8(%rdi)
1:
  test %rsi, %rsi
  jz 1f
  movq $0, (%rsi)                   # The time zone.
1:
  xor %eax, %eax
  ret

.Lvdso_as_seconds:
  test %rdi, %rdi
  jz 1f
  mov %rax, (%rdi)
1:
  ret

.Lvdso_system_call:
  mov $228, %eax
  syscall
  ret

.Lvdso_ask:
  mov $228, %eax
  syscall
.Lvdso_asked:
  jmp .Lvdso_begin
.Lvdso_end:
  .popsection
)");

namespace timersim::exec {

// The start of the code above: offsets into it.
struct VdsoCode {
  uint32_t end, begin, committed, asked;
  uint32_t functions[3];
};
extern "C" const VdsoCode timersim_vdso_code;

namespace {

constexpr size_t kPageSize = 4096;
constexpr size_t kCodeAt = 1024;

static_assert(kPageSize - kCodeAt == 3072 && SYS_clock_gettime == 228 && Lease::kTimeOfDay == 12 &&
                  Lease::kLogged == 32 && offsetof(Lease, logged) == 24 &&
                  offsetof(Lease, clocks) == 32 && offsetof(Lease, log) == 224,
              "the code above has these numbers in it");

// The least that C libraries and Go's runtime need, in order to look up a function.
struct Library {
  Elf64_Ehdr header;
  Elf64_Phdr segments[2];
  Elf64_Dyn dynamic[10];
  Elf64_Sym symbols[4];
  Elf64_Word hash[7];
  Elf64_Verdef version;
  Elf64_Verdaux version_name;
  Elf64_Versym symbol_versions[4];
  char names[96];
};
static_assert(sizeof(Library) <= kCodeAt);

Library make_library() {
  constexpr Elf64_Word kHashOfVersion = 0x3ae75f6;  // Of "LINUX_2.6".
  constexpr Elf64_Word kLibraryName = 1 + sizeof "LINUX_2.6";
  constexpr size_t kDynamic = offsetof(Library, dynamic);
  Library library = {
      .header = {.e_ident = {ELFMAG0, ELFMAG1, ELFMAG2, ELFMAG3, ELFCLASS64, ELFDATA2LSB,
                             EV_CURRENT},
                 .e_type = ET_DYN,
                 .e_machine = EM_X86_64,
                 .e_version = EV_CURRENT,
                 .e_phoff = offsetof(Library, segments),
                 .e_ehsize = sizeof(Elf64_Ehdr),
                 .e_phentsize = sizeof(Elf64_Phdr),
                 .e_phnum = 2},
      .segments = {{PT_LOAD, PF_R | PF_X, 0, 0, 0, kPageSize, kPageSize, kPageSize},
                   {PT_DYNAMIC, PF_R, kDynamic, kDynamic, kDynamic, sizeof library.dynamic,
                    sizeof library.dynamic, alignof(Elf64_Dyn)}},
      .dynamic = {{DT_SONAME, {kLibraryName}},
                  {DT_VERDEF, {offsetof(Library, version)}},
                  {DT_VERDEFNUM, {1}},
                  {DT_VERSYM, {offsetof(Library, symbol_versions)}},
                  {DT_HASH, {offsetof(Library, hash)}},
                  {DT_SYMTAB, {offsetof(Library, symbols)}},
                  {DT_SYMENT, {sizeof(Elf64_Sym)}},
                  {DT_STRTAB, {offsetof(Library, names)}},
                  {DT_STRSZ, {sizeof library.names}}},
      .hash = {1, 4, 1, 0, 2, 3, 0},  // One bucket, whose chain goes through all the symbols.
      .version = {.vd_version = VER_DEF_CURRENT,
                  .vd_ndx = 2,
                  .vd_cnt = 1,
                  .vd_hash = kHashOfVersion,
                  .vd_aux = sizeof(Elf64_Verdef)},
      .version_name = {.vda_name = 1},
      .symbol_versions = {0, 2, 2, 2},
      .names =
          "\0LINUX_2.6\0linux-vdso.so.1\0__vdso_clock_gettime\0__vdso_gettimeofday\0__vdso_time"};
  Elf64_Word name = kLibraryName;
  for (size_t i = 0; i < std::size(timersim_vdso_code.functions); ++i) {
    name += std::strlen(&library.names[name]) + 1;
    library.symbols[i + 1] = {.st_name = name,
                              .st_info = ELF64_ST_INFO(STB_GLOBAL, STT_FUNC),
                              .st_shndx = 1,
                              .st_value = kCodeAt + timersim_vdso_code.functions[i]};
  }
  return library;
}

}  // namespace

// System V memory can be attached by its number, so the program needs no descriptor for it. Linux
// allows that even once it is marked for removal.
Vdso::Vdso() : segment_(shmget(IPC_PRIVATE, 2 * kPageSize, 0700)) {
  void* const pages = shmat(segment_, nullptr, 0);
  shmctl(segment_, IPC_RMID, nullptr);
  if (pages == MAP_FAILED) return;
  pages_ = static_cast<std::byte*>(pages);
  const Library library = make_library();
  std::memcpy(pages_, &library, sizeof library);
  // The code is longer than its type, which the compiler must not get to see.
  const void* volatile code = &timersim_vdso_code;
  std::memcpy(pages_ + kCodeAt, code, timersim_vdso_code.end);
  lease_ = new (pages_ + kPageSize) Lease{};
}

Vdso::~Vdso() {
  if (pages_ != nullptr) shmdt(pages_);
}

Address Vdso::map_into(Tracee& tracee) const {
  if (pages_ == nullptr) return 0;
  const int64_t attached =
      tracee.perform_before_start({SYS_shmat, {static_cast<uint64_t>(segment_), 0, SHM_EXEC}});
  if (attached < 0) return 0;
  const auto library = static_cast<Address>(attached);
  tracee.perform_before_start({SYS_mprotect, {library, kPageSize, PROT_READ | PROT_EXEC}});
  return library;
}

bool Vdso::is_asking(const Tracee& tracee, Address library) {
  return library != 0 && tracee.return_address() == library + kCodeAt + timersim_vdso_code.asked;
}

void Vdso::restart_reading(Tracee& tracee, Address library) {
  user_regs_struct registers = tracee.registers();
  const Address place = registers.rip - library - kCodeAt;
  if (library == 0 || place < timersim_vdso_code.begin || place >= timersim_vdso_code.committed) {
    return;
  }
  registers.rip = library + kCodeAt + timersim_vdso_code.begin;
  tracee.change_registers(registers);
}

}  // namespace timersim::exec
