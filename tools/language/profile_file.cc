#include "tools/language/profile_file.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <deque>
#include <map>
#include <utility>

#include "tools/language/profile_words.h"
#include "tools/language/root_cause.h"
#include "tools/language/settings_parser.h"

namespace timersim {
namespace {

constexpr std::string_view kProfileMarker = "timersim-profile";
constexpr int kProfileFormat = 1;

struct ProfileWithText {
  Profile profile;
  std::deque<std::string> texts;
};

bool fits_in_profile_name(char c) {
  return (to_lower(c) >= 'a' && to_lower(c) <= 'z') || (c >= '0' && c <= '9') ||
         std::string_view("._-+").find(c) != std::string_view::npos;
}

// A name goes into reports and lists of known failures, so it is kept plain.
std::string profile_name_for_file(std::string_view path) {
  std::string name(path.substr(path.rfind('/') + 1));
  std::ranges::replace_if(
      name, [](char c) { return !fits_in_profile_name(c); }, '_');
  return name.empty() ? "unnamed" : name;
}

std::string in_double_quotes(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' || c == '\\' ? "\\" : "").push_back(c);
  return quoted + '"';
}

class ProfileParser {
 public:
  explicit ProfileParser(const Source& source) : source_(source), tokens_(source) {}

  tl::expected<OwnedProfile, std::vector<Mistake>> parse_file() && {
    std::vector<Mistake> mistakes;
    for (const Span line : source_.lines()) {
      line_ = line;
      tokens_.load(line);
      if (tokens_.at(Token::Kind::end)) continue;
      try {
        marker_ ? parse_entry() : parse_marker();
        if (!tokens_.at(Token::Kind::end)) tokens_.fail_expecting("the end of the line");
      } catch (Mistake& mistake) {
        mistakes.push_back(root_cause(std::move(mistake), source_, line));
        // The rest of some other kind of file would give nothing but noise.
        if (!marker_ || mistakes.size() == kMaxMistakes) break;
      }
    }
    if (mistakes.empty()) mistakes = check_whole();
    if (!mistakes.empty()) return tl::unexpected(std::move(mistakes));
    profile_.name = keep(name_.empty() ? profile_name_for_file(source_.name()) : name_);
    profile_.title = keep(title_.empty() ? "based on " + std::string(base_->name) : title_);
    return OwnedProfile(result_, &profile_);
  }

 private:
  static std::string not_a_profile_file() {
    return fmt::format("this is not a profile file: it does not start with '{} {}'", kProfileMarker,
                       kProfileFormat);
  }

  void parse_marker() {
    const Span first = tokens_.peek().span;
    if (!tokens_.accept("timersim") || !tokens_.accept("-") || !tokens_.accept("profile")) {
      throw Mistake{first, not_a_profile_file()};
    }
    const Span number = tokens_.peek().span;
    if (parse_integer(in_, 1, INT32_MAX) > kProfileFormat) {
      throw Mistake{number,
                    fmt::format("this format needs a newer timersim: this one reads format {}",
                                kProfileFormat)};
    }
    marker_ = line_;
  }

  void parse_entry() {
    const Token key = tokens_.word("a rule, such as 'hz = 100'");
    const RuleInfo* const rule = find_rule(key.text);
    if (rule == nullptr && !key.is("base") && !key.is("name") && !key.is("title")) {
      std::vector<std::string> valid = {"base", "name", "title"};
      for (const RuleInfo& other : all_rules()) valid.emplace_back(other.name);
      throw Mistake{key.span, "unknown rule " + in_quotes(key.text) + suggestion(key.text, valid)};
    }
    if (const auto [first, is_new] = given_.emplace(to_lower(key.text), key.span); !is_new) {
      throw Mistake{key.span, fmt::format("{} is set twice: first on line {}", in_quotes(key.text),
                                          source_.position_of(first->second).line)};
    }
    tokens_.accept("=");
    if (key.is("base")) parse_base();
    if (key.is("name")) parse_name();
    if (key.is("title")) title_ = parse_text("a title");
    if (rule == nullptr) return;
    if (given_.try_emplace("base", key.span).second) {
      throw Mistake{key.span, "a line such as 'base linux' must come before the first rule"};
    }
    rule->set_value(profile_, parse_answer(*rule));
    parse_basis(*rule);
  }

  void parse_base() {
    if (tokens_.at(Token::Kind::end)) tokens_.fail_expecting("a built-in profile, such as linux");
    const Token name = tokens_.unspaced_run();
    base_ = find_profile(to_lower(name.text));
    if (base_ == nullptr) throw Mistake{name.span, unknown_profile(name.text)};
    profile_ = *base_;
  }

  void parse_name() {
    if (tokens_.at(Token::Kind::end)) tokens_.fail_expecting("a name");
    const Token name = tokens_.unspaced_run();
    if (!std::ranges::all_of(name.text, fits_in_profile_name) || !tokens_.at(Token::Kind::end)) {
      throw Mistake{name.span,
                    "a name is one word of ASCII letters, digits, '.', '_', '-' and '+'"};
    }
    name_ = name.text;
  }

  int64_t parse_answer(const RuleInfo& rule) {
    const std::vector<std::string> words = answer_words(rule);
    if (words.empty()) {
      const auto [least, most, may_be_unlimited] = answer_range(rule);
      if (may_be_unlimited && tokens_.accept(kUnlimited)) return kNoLimit;
      try {
        return static_cast<int64_t>(parse_integer(in_, least, most));
      } catch (Mistake& mistake) {
        mistake.message = fmt::format("{} is a whole number from {} to {}{}", rule.name, least,
                                      most, may_be_unlimited ? ", or 'unlimited'" : "");
        throw;
      }
    }
    for (int64_t value = 0; value < std::ssize(words); ++value) {
      if (tokens_.accept(words[value])) return value;
    }
    if (tokens_.at(Token::Kind::end)) {
      tokens_.fail_expecting(fmt::format("one of {}", fmt::join(words, ", ")));
    }
    const Token wrong = tokens_.unspaced_run();
    throw Mistake{wrong.span, fmt::format("{} cannot be {}{}", rule.name, in_quotes(wrong.text),
                                          suggestion(wrong.text, words))};
  }

  void parse_basis(const RuleInfo& rule) {
    rule.set_basis(profile_, Basis::assumed);
    rule.set_source(profile_, {});
    if (tokens_.at(Token::Kind::end) || tokens_.accept("assumed")) return;
    if (tokens_.accept("measured")) return rule.set_basis(profile_, Basis::measured);
    if (!tokens_.accept("documented")) {
      tokens_.fail_expecting("'measured', 'documented', 'assumed' or the end of the line");
    }
    rule.set_basis(profile_, Basis::documented);
    rule.set_source(profile_, keep(parse_text("the source")));
  }

  // It may hold a '#', so it is read from the line itself, and the tokens start again after it.
  std::string parse_text(const std::string& what) {
    const Span quote = tokens_.peek().span;
    if (!tokens_.peek().is("\"")) tokens_.fail_expecting(what + ", in straight double quotes");
    const std::string& all = source_.text();
    std::string text;
    for (uint32_t at = quote.end; at < line_.end; ++at) {
      if (all[at] == '"') {
        tokens_.load({at + 1, line_.end});
        return text;
      }
      const bool is_escape =
          all[at] == '\\' && at + 1 < line_.end && (all[at + 1] == '"' || all[at + 1] == '\\');
      const char c = all[is_escape ? ++at : at];
      if ((static_cast<unsigned char>(c) < ' ' && c != '\t') || c == '\x7F') {
        throw Mistake{{at, at + 1}, "text cannot hold a control character"};
      }
      text += c == '\t' ? ' ' : c;
    }
    throw Mistake{quote, "this text is never closed: it needs a '\"' on the same line"};
  }

  std::vector<Mistake> check_whole() const {
    if (!marker_) return {{{}, not_a_profile_file()}};
    if (base_ == nullptr) return {{*marker_, "this file needs a line such as 'base linux'"}};
    if (profile_.timer_max != kNoLimit && profile_.timer_max < profile_.first_timer_id) {
      return {{given_.at(given_.contains("timer_max") ? "timer_max" : "first_timer_id"),
               "timer_max cannot be less than first_timer_id, since the ids below that count as "
               "taken"}};
    }
    return {};
  }

  std::string_view keep(std::string text) { return result_->texts.emplace_back(std::move(text)); }

  const Source& source_;
  Tokens tokens_;
  NameTable no_names_;
  const ParseContext in_{tokens_, no_names_, all_profiles().front()};
  Span line_;
  std::optional<Span> marker_;
  std::map<std::string, Span> given_;

  const Profile* base_ = nullptr;
  std::string name_;
  std::string title_;
  std::shared_ptr<ProfileWithText> result_ = std::make_shared<ProfileWithText>();
  Profile& profile_ = result_->profile;
};

std::string possible_answers(const RuleInfo& rule) {
  if (!rule.answers.empty()) return fmt::format("{}", fmt::join(answer_words(rule), ", "));
  const auto [least, most, may_be_unlimited] = answer_range(rule);
  return fmt::format("{} to {}{}", least, most, may_be_unlimited ? ", unlimited" : "");
}

}  // namespace

tl::expected<OwnedProfile, std::vector<Mistake>> parse_profile_file(const Source& source) {
  return ProfileParser(source).parse_file();
}

std::string profile_file_heading(const Profile& base, std::string_view name,
                                 std::string_view title) {
  std::string text = fmt::format("{} {}\n", kProfileMarker, kProfileFormat);
  if (!name.empty()) text += fmt::format("name {}\n", name);
  if (!title.empty()) text += fmt::format("title {}\n", in_double_quotes(title));
  return text + fmt::format("base {}\n", base.name);
}

std::string profile_file_line(const RuleInfo& rule, const Profile& profile) {
  const Basis basis = rule.basis(profile);
  return fmt::format(
      "{}  {}{}\n", rule_setting(rule, profile), name_of(basis),
      basis == Basis::documented ? " " + in_double_quotes(rule.source(profile)) : "");
}

std::string write_profile_file(const Profile& profile) {
  // The base matters only for the rules that later releases add.
  const Profile& base = *std::ranges::min_element(all_profiles(), {}, [&](const Profile& other) {
    return differing_rules(profile, other).size();
  });
  std::string text = profile_file_heading(base, profile.name, profile.title);
  std::string_view subject;
  for (const RuleInfo& rule : all_rules()) {
    if (std::exchange(subject, rule.subject) != rule.subject) {
      text += fmt::format("\n# ---- {} ----\n", subject);
    }
    text += fmt::format("\n# {} ({})\n{}", rule.question, possible_answers(rule),
                        profile_file_line(rule, profile));
  }
  return text;
}

}  // namespace timersim
