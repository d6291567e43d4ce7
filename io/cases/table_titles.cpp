#include "io/cases/table_titles.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "io/text/split.hpp"
#include "io/text/typed_words.hpp"
#include "io/text/utf8.hpp"

namespace moa {
namespace {

using TitleWords = std::vector<std::string>;

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> known) {
  return std::ranges::find(known, word) != known.end();
}

/// The runs of letters, with one spelling for each meaning: "2:$\Theta$ [°]" gives "theta", "deg".
TitleWords words_of_title(std::string_view title) {
  static const std::vector<std::pair<std::string_view, std::string_view>> symbols{
      {"θ", " theta "}, {"ϑ", " theta "}, {"Θ", " theta "}, {"theta", " theta "}, {"μ", " mu "},
      {"µ", " mu "},    {"φ", " phi "},   {"ϕ", " phi "},   {"°", " deg "},       {"º", " deg "}};
  static const std::map<std::string, std::string> synonyms{
      {"th", "theta"},    {"polar", "theta"},     {"zenith", "theta"}, {"colatitude", "theta"},
      {"ang", "angle"},   {"angles", "angle"},    {"cosine", "cos"},   {"costh", "cos"},
      {"degree", "deg"},  {"degrees", "deg"},     {"radian", "rad"},   {"radians", "rad"},
      {"azimuth", "phi"}, {"polarangle", "theta"}};
  std::string spaced;
  const std::string lower = folded(title);
  for (std::string_view rest = lower; !rest.empty();) {
    const auto symbol =
        std::ranges::find_if(symbols, [&](const auto& one) { return rest.starts_with(one.first); });
    if (symbol != symbols.end()) {
      spaced += symbol->second;
      rest.remove_prefix(symbol->first.size());
    } else {
      const char letter = rest.front();
      spaced += (letter >= 'a' && letter <= 'z') || !utf8::is_ascii(letter) ? letter : ' ';
      rest.remove_prefix(1);
    }
  }
  TitleWords words;
  for (std::string_view rest = spaced; !rest.empty();) {
    if (const std::string word(take_until(rest, ' ')); !word.empty()) {
      words.push_back(synonyms.contains(word) ? synonyms.at(word) : word);
    }
  }
  return words;
}

bool has_any_word(const TitleWords& words, std::initializer_list<std::string_view> known) {
  return std::ranges::any_of(words,
                             [&](const std::string& word) { return is_one_of(word, known); });
}

TableCells split_at_any_separator(std::string_view text) {
  TableCells cells;
  while (!text.empty()) {
    if (const std::string_view cell = take_field(text, text.find_first_of(",;| \t"));
        !cell.empty()) {
      cells.push_back(cell);
    }
  }
  return cells;
}

/// Whether a space has cut one title in two, as in "theta (rad)" and "cos theta".
bool continues_title(std::string_view title, std::string_view cell) {
  const auto opened = [&](char open, char close) {
    return std::ranges::count(title, open) > std::ranges::count(title, close);
  };
  if (title.empty() || cell.empty() || spanning(title, cell)[title.size()] != ' ') {
    return false;
  }
  return cell.starts_with('(') || cell.starts_with('[') || opened('(', ')') || opened('[', ']') ||
         (words_of_title(title) == TitleWords{"cos"} &&
          words_of_title(cell) == TitleWords{"theta"});
}

/// As in "theta = 30", which describes the table and titles no column.
bool states_a_number(std::string_view text) {
  const std::size_t equals = text.find('=');
  const std::string_view value =
      equals == std::string_view::npos ? "" : trimmed(text.substr(equals + 1));
  return value.find_first_of("+-.0123456789") == 0;
}

/// Such as "arccos(mu)", "1-cos(theta)" and "mu^2".
bool is_function_of_cosine(std::string_view title, const TitleWords& words) {
  const bool is_formula = title.starts_with("1-") || title.starts_with('-') ||
                          title.find('^') < title.find_first_of("([");
  return has_any_word(words, {"arccos", "acos"}) ||
         (is_formula && !words.empty() && is_one_of(words.front(), {"cos", "mu"}));
}

}  // namespace

bool names_the_edge_of_a_bin(std::string_view title) {
  return has_any_word(words_of_title(title),
                      {"lo", "low", "lower", "min", "left", "hi", "high", "upper", "max", "right"});
}

bool is_prose(std::string_view cell) {
  return states_a_number(cell) || cell.ends_with(':') || cell == "=" || parse_number(cell);
}

TableCells as_titles(const TableCells& cells) {
  TableCells titles;
  for (const std::string_view cell : cells.size() == 1 ? split_at_any_separator(cells[0]) : cells) {
    if (!titles.empty() && continues_title(titles.back(), cell)) {
      titles.back() = spanning(titles.back(), cell);
    } else if (!titles.empty() || !is_one_of(folded(cell), {"#", "%", "!", "//", "columns:"})) {
      titles.push_back(cell);
    }
  }
  for (std::string_view& title : titles) {
    if (title.ends_with(',') || title.ends_with(';')) {
      title.remove_suffix(1);
    }
  }
  return titles;
}

std::string title_word(std::string_view title) {
  if (angle_of_title(title) == AngleKind::cosine) {
    return "costheta";
  }
  std::string word = folded(title);
  word = word.substr(0, word.find_first_of("(["));
  std::erase_if(word, [](char c) { return std::string_view("_-)").find(c) != std::string::npos; });
  static const std::map<std::string, std::string> synonyms{
      {"x", "vx"},  {"y", "vy"},     {"z", "vz"},           {"nx", "vx"},       {"ny", "vy"},
      {"nz", "vz"}, {"w", "weight"}, {"weights", "weight"}, {"values", "value"}};
  return synonyms.contains(word) ? synonyms.at(word) : word;
}

std::optional<AngleKind> angle_of_title(std::string_view title) {
  TitleWords words = words_of_title(title);
  if (is_function_of_cosine(title, words)) {
    return AngleKind::untold;
  }
  if (words.empty() || states_a_number(title) ||
      !is_one_of(words.front(), {"cos", "mu", "theta", "angle", "deg", "rad"})) {
    return std::nullopt;
  }
  if (has_any_word(words, {"cos"}) ||
      words_of_title(title.substr(0, title.find_first_of("(["))) == TitleWords{"mu"}) {
    return has_any_word(words, {"phi"}) ? std::nullopt : std::optional(AngleKind::cosine);
  }
  if (words.front() == "mu") {
    return std::nullopt;
  }
  std::erase_if(words,
                [](const std::string& word) { return is_one_of(word, {"theta", "angle", "in"}); });
  if (words == TitleWords{"rad"}) {
    return AngleKind::radians;
  }
  return words == TitleWords{"deg"} ? AngleKind::degrees : AngleKind::untold;
}

std::optional<AngleKind> angle_of_unit(std::string_view cell) {
  const TitleWords words = words_of_title(cell);
  const bool is_unit = words.size() == 1 && has_any_word(words, {"rad", "deg"}) &&
                       cell.find('/') == std::string_view::npos;
  return is_unit ? angle_of_title(cell) : std::nullopt;
}

bool may_name_a_flavor(std::string_view title) { return words_of_title(title) == TitleWords{"mu"}; }

bool may_begin_a_caption(std::string_view title) {
  return is_one_of(folded(title), {"angle", "angles", "polar", "zenith"});
}

bool names_the_azimuth(std::string_view title) {
  const TitleWords words = words_of_title(title);
  return !words.empty() && words.front() == "phi" && !states_a_number(title);
}

bool names_another_flavor(std::string_view title) {
  return has_any_word(words_of_title(title), {"e", "tau", "nue", "ebar"});
}

bool names_a_value_per_theta(std::string_view title) {
  const TitleWords words = words_of_title(title);
  const std::size_t slash = title.find('/');
  const std::string_view below = slash == std::string_view::npos ? "" : title.substr(slash + 1);
  const bool per_unit = angle_of_unit(below) && below.find('2') == std::string_view::npos;
  return per_unit || !std::ranges::search(words, TitleWords{"d", "theta"}).empty();
}

bool may_name_an_index(std::string_view title) {
  const TitleWords words = words_of_title(title);
  return title.empty() ||
         (words.size() == 1 && has_any_word(words, {"unnamed", "index", "idx", "i", "row"}));
}

bool speaks_of_theta(const TableCells& caption) {
  TitleWords words;
  for (const std::string_view cell : caption) {
    std::ranges::copy(words_of_title(cell), std::back_inserter(words));
  }
  const bool names_an_angle = has_any_word(words, {"theta", "rad", "deg"}) ||
                              (has_any_word(words, {"angle"}) && !has_any_word(words, {"solid"}));
  return names_an_angle && !has_any_word(words, {"cos"});
}

std::optional<double> cosine_of(double number, AngleKind kind) {
  if (kind != AngleKind::radians && kind != AngleKind::degrees) {
    return number;
  }
  constexpr double typed_pi_slack = 2e-3;
  const double theta = kind == AngleKind::degrees ? number / 180 * std::numbers::pi : number;
  if (theta < -1e-12 || theta > std::numbers::pi + typed_pi_slack) {
    return std::nullopt;
  }
  return std::cos(std::min(theta, std::numbers::pi));
}

std::string_view theta_range(AngleKind kind) {
  return kind == AngleKind::degrees ? "from 0 to 180 degrees" : "from 0 to π radians";
}

}  // namespace moa
