#include "io/tables/escape.hpp"

#include <fmt/format.h>

#include <boost/algorithm/string/replace.hpp>
#include <map>
#include <string_view>

#include "io/text/split.hpp"
#include "io/text/text_table.hpp"
#include "io/text/utf8.hpp"

namespace moa {
namespace {

using Spellings = std::map<char32_t, std::string>;

/// Gives each of `letters` the next of the space-separated `words`, put into `pattern`.
void spell(Spellings& spellings, std::u32string_view letters, const char* pattern,
           std::string_view words) {
  for (const char32_t letter : letters) {
    spellings[letter] = fmt::format(fmt::runtime(pattern), take_until(words, ' '));
  }
}

Spellings latex_spellings() {
  Spellings all{{U'"', "\\texttt{\"}"}, {U'`', "\\`{}"}, {U'\u00A0', "~"}};
  spell(all, U"#%&_{}", "\\{}", "# % & _ { }");
  // After a row's end, a bracket or a star would be read as its argument.
  spell(all, U"[]*", "{{{}}}", "[ ] *");
  spell(all, U"\\~^<>|–—‘’“”…ßæÆœŒøØłŁåÅı", "\\{}{{}}",
        "textbackslash textasciitilde textasciicircum textless textgreater textbar textendash "
        "textemdash textquoteleft textquoteright textquotedblleft textquotedblright dots ss ae AE "
        "oe OE o O l L aa AA i");
  spell(all, U"áéíóúýćńśźÁÉÍÓÚÝĆŃŚŹ", "\\'{{{}}}", "a e \\i o u y c n s z A E I O U Y C N S Z");
  spell(all, U"àèìòùÀÈÌÒÙ", "\\`{{{}}}", "a e \\i o u A E I O U");
  spell(all, U"âêîôûÂÊÎÔÛ", "\\^{{{}}}", "a e \\i o u A E I O U");
  spell(all, U"äëïöüÿÄËÏÖÜ", "\\\"{{{}}}", "a e \\i o u y A E I O U");
  spell(all, U"ãñõÃÑÕ", "\\~{{{}}}", "a n o A N O");
  spell(all, U"āēīōū", "\\={{{}}}", "a e \\i o u");
  spell(all, U"čěňřšžČĚŇŘŠŽ", "\\v{{{}}}", "c e n r s z C E N R S Z");
  spell(all, U"çşÇŞ", "\\c{{{}}}", "c s C S");
  spell(all, U"őűŐŰ", "\\H{{{}}}", "o u O U");
  spell(all, U"ăğ", "\\u{{{}}}", "a g");
  spell(all, U"żŻİ", "\\.{{{}}}", "z Z I");
  spell(
      all, U"αβγδεζηθικλμµνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", "$\\{}$",
      "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu mu nu xi pi rho "
      "sigma tau upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega");
  spell(all, U"$±×·√≈≠≤≥→∞⊙☉⟨⟩", "$\\{}$",
        "$ pm times cdot surd approx neq leq geq to infty odot odot langle rangle");
  spell(all, U"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻°", "$^{{{}}}$", "0 1 2 3 4 5 6 7 8 9 + - \\circ");
  spell(all, U"₀₁₂₃₄₅₆₇₈₉ₑₓ", "$_{{{}}}$", "0 1 2 3 4 5 6 7 8 9 e x");
  spell(all, U"†‡§", "$\\{}$", "dagger ddagger mathsection");
  spell(all, U"−", "${}$", "-");
  return all;
}

}  // namespace

std::string escape_latex(const std::string& text) {
  static const Spellings spellings = latex_spellings();
  std::string escaped;
  std::size_t last_start = 0;
  const std::string safe = printable(text);
  std::string_view rest = safe;
  while (!rest.empty()) {
    const char32_t letter = utf8::take_letter(rest).value_or(U'?');
    // A combining bar, as in the name of an antineutrino.
    if (letter == U'\u0304' || letter == U'\u0305') {
      escaped.insert(last_start, "$\\overline{\\mbox{").append("}}$");
      continue;
    }
    last_start = escaped.size();
    if (const auto found = spellings.find(letter); found != spellings.end()) {
      escaped += found->second;
    } else if (letter >= 0x80) {
      escaped += fmt::format("{{[}}U+{:04X}{{]}}", static_cast<std::uint32_t>(letter));
    } else {
      const auto ascii = static_cast<char>(letter);
      // TeX would join two of these into one sign.
      escaped += (ascii == '-' || ascii == '\'') && escaped.ends_with(ascii) ? "{}" : "";
      escaped += ascii;
    }
  }
  return escaped;
}

std::string escape_markdown(const std::string& text) {
  constexpr std::string_view active = "\\`*_[]<>|&~$#";
  std::string escaped;
  for (const char letter : printable(text)) {
    escaped += active.find(letter) == std::string_view::npos ? "" : "\\";
    escaped += letter;
  }
  return escaped;
}

std::string escape_html(const std::string& text) {
  static const std::map<char, std::string> entities{
      {'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'"', "&quot;"}};
  std::string escaped;
  for (const char letter : printable(text)) {
    escaped += entities.contains(letter) ? entities.at(letter) : std::string(1, letter);
  }
  return escaped;
}

std::string escape_csv(const std::string& text) {
  std::string safe = printable(text);
  const std::size_t first = safe.find_first_not_of(' ');
  if (first != std::string::npos && first == safe.find_first_of("=+-@")) {
    safe.insert(0, 1, '\'');
  }
  // Spreadsheets in many languages split at semicolons.
  if (safe.find_first_of(",;\"") == std::string::npos) {
    return safe;
  }
  return '"' + boost::replace_all_copy(safe, "\"", "\"\"") + '"';
}

}  // namespace moa
