// The names that a file makes up. They hold across the whole file, so uses are checked at its end.
#pragma once

#include <array>
#include <boost/unordered/unordered_flat_map.hpp>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "tools/language/scenario.h"
#include "tools/language/tokens.h"

namespace timersim {

class NameTable {
 public:
  NameTable();

  // The methods that take a token may throw a Mistake.
  NameId bind(const Token& word, const CallSpec& creator);
  // `type` is timer, descriptor or thread.
  NameId use(const Token& word, Type type);
  // A handler's calls run at any time, so the order of their uses and bindings says nothing.
  void set_in_handler(bool inside) { in_handler_ = inside; }

  // Gives the handler's index in Scenario::handlers.
  size_t define_handler(const Token& word);
  Handler use_handler(const Token& word);
  size_t handler_count() const { return handlers_.size(); }

  // Uses of names that nothing binds, or binds in time. In a draft, those in handlers are let be.
  std::vector<Mistake> check_uses(bool is_draft) const;
  std::vector<std::string> take_names() && { return std::move(names_); }

 private:
  struct Record {
    std::optional<uint32_t> bound_from;  // The earliest place in the text at which it can be.
    std::optional<Span> earliest_use;
    bool used_in_script = false;
    bool is_signalfd = false;
  };
  struct HandlerRecord {
    size_t index;
    Span first_mention;
    bool defined = false;
  };

  // A name can be given to things of each type.
  static constexpr std::array kTypes = {Type::timer, Type::descriptor, Type::thread};
  using Records = std::array<Record, kTypes.size()>;

  Record& record_of(NameId name, Type type);
  NameId id_of(const Token& word);
  HandlerRecord& handler_named(const Token& word);
  // Takes indexes into records_.
  Mistake unbound(size_t name, size_t type, Span use) const;

  std::vector<std::string> names_;
  boost::unordered_flat_map<std::string_view, NameId, std::hash<std::string_view>> ids_;
  std::vector<Records> records_;  // By NameId.
  std::map<std::string_view, HandlerRecord> handlers_;
  bool in_handler_ = false;
};

}  // namespace timersim
