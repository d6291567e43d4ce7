#include "io/cases/case_schema.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "io/cases/option_catalog.hpp"

namespace moa {
namespace {

Json list_schema(const Json& item, std::size_t least, std::size_t most) {
  return {{"type", "array"}, {"items", item}, {"minItems", least}, {"maxItems", most}};
}

Json any_schema_of(const Json& first, const Json& second) {
  return {{"anyOf", Json::array({first, second})}};
}

Json numbers_schema(const NumberType& type) {
  const auto bound = [&](double x) {
    return type.whole ? Json(static_cast<std::int64_t>(x)) : Json(x);
  };
  Json one{{"type", type.whole ? "integer" : "number"},
           {type.bounds.low_excluded ? "exclusiveMinimum" : "minimum", bound(type.bounds.low)},
           {"maximum", bound(type.bounds.high)}};
  if (type.arity == Arity::one) {
    return one;
  }
  const Json three = list_schema(one, 3, 3);
  return type.arity == Arity::three ? three : any_schema_of(one, three);
}

Json rows_schema(const RowsType& type) {
  Json forms = Json::array({{{"type", "string"}, {"description", "The name of a CSV file"}}});
  for (const auto& columns : type.layouts) {
    Json row = list_schema({{"type", "number"}}, columns.size(), columns.size());
    row["description"] = fmt::format("[{}]", fmt::join(columns, ", "));
    forms.push_back(list_schema(row, 1, type.max_rows));
  }
  return {{"anyOf", forms}};
}

class SchemaBuilder {
 public:
  Json build(const OptionEntry& root) {
    Json schema{{"$schema", "http://json-schema.org/draft-07/schema#"},
                {"title", fmt::format("A case of Moa, format {}", case_format)}};
    schema.update(keys_of(root));
    schema["properties"]["$schema"] = {{"description", "For editors: where this schema lies"},
                                       {"type", "string"}};
    schema["definitions"] = definitions_;
    return schema;
  }

 private:
  Json keys_of(const OptionEntry& section) {  // NOLINT(misc-no-recursion)
    Json schema{{"type", "object"}, {"additionalProperties", false}};
    for (const OptionEntry& entry : section.children) {
      Json property{{"description", entry.help}};
      property.update(value_of(entry, section));
      if (!entry.default_json.empty()) {
        property["default"] = Json::parse(entry.default_json);
      }
      schema["properties"][entry.name] = property;
      if (entry.required && !entry.conditional) {
        schema["required"].push_back(entry.name);
      }
    }
    return schema;
  }

  /// Keys that several sections share are defined once, under the name of the first.
  Json reference_to(const OptionEntry& entry,  // NOLINT(misc-no-recursion)
                    const OptionEntry& parent) {
    const OptionEntry& first = *std::ranges::find_if(
        parent.children, [&](const OptionEntry& other) { return other.has_keys_of(entry); });
    const std::string name = parent.name.empty() ? first.name : parent.name + "." + first.name;
    if (&first == &entry) {
      Json keys = keys_of(entry);
      definitions_[name] = std::move(keys);
    }
    return {{"$ref", "#/definitions/" + name}};
  }

  Json value_of(const OptionEntry& entry, const OptionEntry& parent) {  // NOLINT(misc-no-recursion)
    switch (entry.kind) {
      case OptionKind::section:
        // Draft 7 ignores a description that stands beside a bare $ref.
        return {{"allOf", Json::array({reference_to(entry, parent)})}};
      case OptionKind::section_list: {
        const Json one = reference_to(entry, parent);
        return any_schema_of(one, list_schema(one, 1, entry.max_length));
      }
      case OptionKind::numbers:
        return entry.numbers.may_be_automatic
                   ? any_schema_of(numbers_schema(entry.numbers), {{"const", automatic_word}})
                   : numbers_schema(entry.numbers);
      case OptionKind::rows:
        return rows_schema(entry.rows);
      case OptionKind::choice:
        return {{"enum", entry.choices}};
      case OptionKind::faces:
        return any_schema_of({{"enum", names_of(Face())}},
                             list_schema({{"enum", names_of(Face())}}, 2, 2));
      case OptionKind::profile:
        return {{"type", Json::array({"object", "string"})}};
      case OptionKind::flag:
        return {{"type", "boolean"}};
      case OptionKind::text:
        break;
    }
    return {{"type", "string"}};
  }

  Json definitions_ = Json::object();
};

}  // namespace

Json case_schema() { return SchemaBuilder().build(option_catalog()); }

}  // namespace moa
