#include "tools/language/name_table.h"

#include <fmt/format.h>

#include <algorithm>

#include "tools/language/spelling.h"
#include "tools/language/vocabulary.h"

namespace timersim {
namespace {

std::string kind_of_name(Type type) {
  if (type == Type::descriptor) return "timerfd or signalfd";
  return type == Type::timer ? "timer" : "thread or process";
}

void check_spelling(const Token& word) {
  if (const auto objection = objection_to_name(word.text)) {
    throw Mistake{word.span,
                  in_quotes(word.text) + " cannot be a name: " + std::string(*objection)};
  }
}

}  // namespace

NameTable::NameTable() : names_{"main"}, ids_{{"main", NameId::main}}, records_(1) {
  record_of(NameId::main, Type::thread).bound_from = 0;
}

NameTable::Record& NameTable::record_of(NameId name, Type type) {
  return records_[static_cast<size_t>(name)][std::ranges::find(kTypes, type) - kTypes.begin()];
}

NameId NameTable::id_of(const Token& word) {
  if (const auto found = ids_.find(word.text); found != ids_.end()) return found->second;
  check_spelling(word);
  names_.emplace_back(word.text);
  records_.emplace_back();
  return ids_[word.text] = NameId(names_.size() - 1);
}

NameId NameTable::bind(const Token& word, const CallSpec& creator) {
  const NameId name = id_of(word);
  if (name == NameId::main) throw Mistake{word.span, "'main' is the first thread's name already"};
  Record& record = record_of(name, creator.result);
  record.is_signalfd = creator.id == CallId::signalfd;
  std::optional<uint32_t>& from = record.bound_from;
  if (!from || in_handler_) from = in_handler_ ? 0 : word.span.begin;
  return name;
}

NameId NameTable::use(const Token& word, Type type) {
  const NameId name = id_of(word);
  Record& record = record_of(name, type);
  if (!record.earliest_use || (!in_handler_ && !record.used_in_script)) {
    record.earliest_use = word.span;
    record.used_in_script = !in_handler_;
  }
  return name;
}

NameTable::HandlerRecord& NameTable::handler_named(const Token& word) {
  check_spelling(word);
  return handlers_.try_emplace(word.text, HandlerRecord{handlers_.size(), word.span}).first->second;
}

size_t NameTable::define_handler(const Token& word) {
  HandlerRecord& handler = handler_named(word);
  if (std::exchange(handler.defined, true)) {
    throw Mistake{word.span, "there is already a handler named " + in_quotes(word.text)};
  }
  return handler.index;
}

Handler NameTable::use_handler(const Token& word) {
  return Handler{static_cast<size_t>(kCatch) + 1 + handler_named(word).index};
}

std::vector<Mistake> NameTable::check_uses(bool is_draft) const {
  std::vector<Mistake> mistakes;
  for (size_t name = 0; name < records_.size(); ++name) {
    for (size_t type = 0; type < kTypes.size() && mistakes.size() < kMaxMistakes; ++type) {
      const Record& record = records_[name][type];
      if (!record.earliest_use || (is_draft && !record.used_in_script)) continue;
      const Span use = *record.earliest_use;
      if (!record.bound_from) {
        mistakes.push_back(unbound(name, type, use));
      } else if (record.used_in_script && use.begin < *record.bound_from) {
        mistakes.push_back(
            {use, in_quotes(names_[name]) + " is used before the call that gives this name"});
      }
    }
  }
  std::vector<std::string> defined = {"catch"};
  for (const auto& [name, handler] : handlers_) {
    if (handler.defined) defined.emplace_back(name);
  }
  for (const auto& [name, handler] : handlers_) {
    if (handler.defined || mistakes.size() >= kMaxMistakes) continue;
    mistakes.push_back({handler.first_mention, "there is no handler named " + in_quotes(name) +
                                                   suggestion(name, defined)});
  }
  std::ranges::stable_sort(mistakes, {},
                           [](const Mistake& mistake) { return mistake.where.begin; });
  return mistakes;
}

Mistake NameTable::unbound(size_t name, size_t type, Span use) const {
  const std::string& text = names_[name];
  const std::string wanted = kind_of_name(kTypes[type]);
  for (size_t other = 0; other < kTypes.size(); ++other) {
    const Record& record = records_[name][other];
    if (!record.bound_from) continue;
    std::string kind = kind_of_name(kTypes[other]);
    if (kTypes[other] == Type::descriptor) kind = record.is_signalfd ? "signalfd" : "timerfd";
    return {use, fmt::format("{} is a {}, not a {}", in_quotes(text), kind, wanted)};
  }
  std::vector<std::string> candidates;
  for (size_t other = 0; other < records_.size(); ++other) {
    if (records_[other][type].bound_from) candidates.push_back(names_[other]);
  }
  return {use,
          "there is no " + wanted + " named " + in_quotes(text) + suggestion(text, candidates)};
}

}  // namespace timersim
