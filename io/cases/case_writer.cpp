// Writes a case as JSON.

#include <nlohmann/json.hpp>

#include "core/base/enum_names.hpp"
#include "io/cases/case_io.hpp"
#include "io/cases/options.hpp"
#include "io/profiles/cell_profile.hpp"

namespace moa {
namespace {

class OptionWriter final : public OptionVisitor {
 public:
  /// The object that holds what `body` declares.
  Json collect(const Body& body) {
    Json outer = std::exchange(object_, Json::object());
    body();
    return std::exchange(object_, std::move(outer));
  }

  [[nodiscard]] bool takes_input() const override { return false; }

  bool section(const Key& key, bool present, const Body& body) override {
    if (present) {
      put(key, collect(body));
    }
    return present;
  }

  void section_list(const Key& key, int length, int /*max_length*/,
                    const std::function<void(int)>& /*resize*/,
                    const std::function<void(int)>& body) override {
    Json list = Json::array();
    for (int i = 0; i < length; ++i) {
      list.push_back(collect([&] { body(i); }));
    }
    put(key, length == 1 ? list[0] : list);
  }

  void numbers(const Key& key, const NumberType& type, std::vector<double>& values) override {
    Json list = Json::array();
    for (const double value : values) {
      list.push_back(type.whole ? Json(static_cast<std::int64_t>(value)) : Json(value));
    }
    if (!values.empty()) {
      put(key, values.size() == 1 ? list[0] : list);
    }
  }

  void numbers_or_automatic(const Key& key, const NumberType& type, std::vector<double>& values,
                            bool& automatic) override {
    if (automatic) {
      put(key, automatic_word);
    } else {
      numbers(key, type, values);
    }
  }

  void rows(const Key& key, const RowsType& /*type*/, NumberRows& values) override {
    put(key, values);
  }

  void choice(const Key& key, const std::vector<std::string_view>& names, int& index) override {
    put(key, names.at(index));
  }
  void faces(const Key& key, AxisFaces& faces) override {
    put(key, faces[0] == Face::periodic
                 ? Json(name_of_enum(faces[0]))
                 : Json::array({name_of_enum(faces[0]), name_of_enum(faces[1])}));
  }

  void profile(const Key& key, const Case& setup) override {
    if (!setup.profile) {
      return;
    }
    const Profile& profile = *setup.profile;
    if (profile.is_by_cell()) {
      put(key, profile.stored_name);
      return;
    }
    Json lists = Json::object();
    lists[coordinate_keys.at(static_cast<std::size_t>(profile.coordinate))] = profile.knots_cm;
    if (profile.center_cm) {
      lists["center_cm"] = *profile.center_cm;
    }
    for (const ProfileColumn& column : profile.columns) {
      lists[key_of_column(setup, column)] = column.values;
    }
    put(key, std::move(lists));
  }

  void flag(const Key& key, bool& value) override { put(key, value); }
  void text(const Key& key, std::string& value) override {
    if (!value.empty()) {
      put(key, value);
    }
  }
  void refuse(std::string_view /*key*/, std::string_view /*reason*/) override {}

 private:
  void put(const Key& key, Json value) { object_[std::string(key.name)] = std::move(value); }

  Json object_ = Json::object();
};

}  // namespace

Json case_to_json(const Case& setup) {
  Case copy = setup;
  OptionWriter writer;
  return writer.collect([&] { declare_options(writer, copy); });
}

std::string case_text(const Case& setup) { return pretty(case_to_json(setup)); }

}  // namespace moa
