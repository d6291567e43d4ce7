#include "importers/emu/particle_layout.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/text/typed_words.hpp"

namespace moa::emu {
namespace {

using ParticleTitles = std::vector<std::string>;

std::string suffix_of_kind(int kind) { return kind == antineutrino ? "bar" : ""; }

/// The titles that Emu would give the columns of a layout, the optional last ones included.
ParticleTitles titles_of_layout(int flavors, bool unit_trace) {
  ParticleTitles titles{"pupx", "pupy", "pupz", "pupt"};
  const char matrix = unit_trace ? 'f' : 'N';
  for (int kind = 0; kind < kind_count; ++kind) {
    const std::string bar = suffix_of_kind(kind);
    if (unit_trace) {
      titles.insert(titles.end(), {"N" + bar, "L" + bar});
    }
    for (int a = 0; a < flavors; ++a) {
      for (int b = a; b < flavors; ++b) {
        titles.push_back(fmt::format("{}{}{}_Re{}", matrix, a, b, bar));
        if (b > a) {
          titles.push_back(fmt::format("{}{}{}_Im{}", matrix, a, b, bar));
        }
      }
    }
  }
  titles.push_back(fmt::format("TrH{}", matrix));
  if (!unit_trace) {
    titles.emplace_back("Vphase");
  }
  return titles;
}

std::size_t optional_columns(bool unit_trace) { return unit_trace ? 1 : 2; }

/// Emu sets these itself when it launches a particle.
bool is_overwritten_by_emu(std::string_view title) {
  constexpr std::array known{"time", "x", "y", "z", "rho_g_inv_ccm", "T_erg", "Ye"};
  return std::ranges::count(known, folded(title), folded) > 0;
}

/// `place_of` gives the column with a title, or none.
ParticleLayout layout_by(
    int flavors, bool unit_trace, std::size_t width,
    const std::function<std::optional<std::size_t>(const std::string&)>& place_of) {
  const ParticleTitles titles = titles_of_layout(flavors, unit_trace);
  auto title = titles.begin();
  const auto next = [&] { return place_of(*title++).value(); };
  ParticleLayout layout{.width = width, .phase_volume = place_of("Vphase")};
  std::ranges::generate(layout.momentum, next);
  for (int kind = 0; kind < kind_count; ++kind) {
    if (unit_trace) {
      layout.trace[kind] = next();
      ++title;  // L, the length of the flavor vector, follows from the matrix
    }
    for (int a = 0; a < flavors; ++a) {
      layout.diagonal[kind][a] = next();
      std::generate_n(std::back_inserter(layout.coherences), 2 * (flavors - 1 - a), next);
    }
  }
  return layout;
}

template <class Titles>
std::optional<std::size_t> place_among(const Titles& titles, std::string_view title) {
  const auto found = std::ranges::find(titles, folded(title), folded);
  return found == titles.end() ? std::nullopt : std::optional<std::size_t>(found - titles.begin());
}

}  // namespace

std::optional<ParticleLayout> layout_of_width(int flavors, std::size_t width) {
  for (const bool unit_trace : {false, true}) {
    ParticleTitles titles = titles_of_layout(flavors, unit_trace);
    if (width <= titles.size() && width + optional_columns(unit_trace) >= titles.size()) {
      titles.resize(width);
      return layout_by(flavors, unit_trace, width,
                       [&](const std::string& title) { return place_among(titles, title); });
    }
  }
  return std::nullopt;
}

std::string known_widths(int flavors) {
  const std::size_t matrices = titles_of_layout(flavors, false).size();
  const std::size_t unit_trace = titles_of_layout(flavors, true).size();
  return fmt::format("{} to {}, {} or {}", matrices - optional_columns(false), matrices,
                     unit_trace - optional_columns(true), unit_trace);
}

ParticleLayout layout_of_titles(int flavors, const std::vector<std::string_view>& titles,
                                const InputText& input) {
  const bool unit_trace = place_among(titles, "f00_Re").has_value();
  const ParticleTitles known = titles_of_layout(flavors, unit_trace);
  for (std::size_t i = 0; i < known.size(); ++i) {
    const auto count = std::ranges::count(titles, folded(known[i]), folded);
    if (count > 1 || (count == 0 && i + optional_columns(unit_trace) < known.size())) {
      input.refuse(titles.front(),
                   fmt::format("the titles must name the column {} once, for {} flavors", known[i],
                               flavors));
    }
  }
  ParticleLayout layout =
      layout_by(flavors, unit_trace, titles.size(),
                [&](const std::string& title) { return place_among(titles, title); });
  for (std::size_t place = 0; place < titles.size(); ++place) {
    if (!place_among(known, titles[place]) && !is_overwritten_by_emu(titles[place])) {
      layout.unknown.emplace_back(place, titles[place]);
    }
  }
  return layout;
}

}  // namespace moa::emu
