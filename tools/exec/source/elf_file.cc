#include "tools/exec/source/elf_file.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <utility>

#include "tools/exec/source/byte_reader.h"

namespace timersim::exec {

ElfFile::ElfFile(const std::string& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (file < 0) return;
  const auto size = static_cast<size_t>(lseek(file, 0, SEEK_END));
  const void* const start = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file, 0);
  close(file);
  if (start == MAP_FAILED) return;
  bytes_ = {static_cast<const char*>(start), size};
  if (!bytes_.starts_with(ELFMAG)) return;
  header_ = ByteReader(bytes_).read<Elf64_Ehdr>();
  sections_.resize(header_.e_shnum);
  ByteReader table(bytes_, header_.e_shoff);
  for (Elf64_Shdr& section : sections_) section = table.read<Elf64_Shdr>();
}

ElfFile::~ElfFile() {
  if (!bytes_.empty()) munmap(const_cast<char*>(bytes_.data()), bytes_.size());
}

std::string_view ElfFile::bytes_of(const Elf64_Shdr& section) const {
  return ByteReader(bytes_, section.sh_offset).take(section.sh_size);
}

ElfFile::Section ElfFile::section(std::string_view name) const {
  if (header_.e_shstrndx >= sections_.size()) return {};
  const std::string_view names = bytes_of(sections_[header_.e_shstrndx]);
  for (const Elf64_Shdr& section : sections_) {
    if (ByteReader(names, section.sh_name).c_string() == name) {
      return {bytes_of(section), section.sh_addr};
    }
  }
  return {};
}

uint64_t ElfFile::address_of_offset(uint64_t offset) const {
  ByteReader table(bytes_, header_.e_phoff);
  for (int i = 0; i < header_.e_phnum; ++i) {
    const auto segment = table.read<Elf64_Phdr>();
    if (segment.p_type == PT_LOAD && offset - segment.p_offset < segment.p_filesz) {
      return offset - segment.p_offset + segment.p_vaddr;
    }
  }
  return 0;
}

// A C library has several names for a function, such as fork, __fork and __libc_fork.
std::string ElfFile::function_at(uint64_t address) const {
  const auto oddness = [](std::string_view name) {
    return std::pair(name.find_first_not_of('_'), name.size());
  };
  std::string_view best;
  for (const Elf64_Shdr& section : sections_) {
    const bool has_symbols = section.sh_type == SHT_SYMTAB || section.sh_type == SHT_DYNSYM;
    if (!has_symbols || section.sh_link >= sections_.size()) continue;
    const std::string_view names = bytes_of(sections_[section.sh_link]);
    for (ByteReader table(bytes_of(section)); !table.is_at_end();) {
      const auto symbol = table.read<Elf64_Sym>();
      if (ELF64_ST_TYPE(symbol.st_info) != STT_FUNC) continue;
      if (address - symbol.st_value >= symbol.st_size) continue;
      const std::string_view name = ByteReader(names, symbol.st_name).c_string();
      if (oddness(name) < oddness(best)) best = name;
    }
  }
  return std::string(best);
}

}  // namespace timersim::exec
