#include "output_settings.h"

#include <algorithm>
#include <charconv>

#include "cli/flags.h"
#include "handles.h"
#include "system/file.h"

namespace
{

/* Whether it is one of our ids, or starts as one does, as a slip of the pen would. */
bool is_meant_for_us(const lm_plugin_v1 *api, const std::string &compression)
{
    lm_format_info format{};
    format.struct_size = sizeof format;
    for (uint32_t i = 0; api->format_info(nullptr, i, &format, nullptr) == LM_OK; i++)
        if (compression.rfind(std::string(format.encoding) + "-", 0) == 0)
            return true;
    return compression == AUTO_FORMAT;
}

std::string take(Attributes &attributes, const std::string &name)
{
    auto entry = attributes.extract(name);
    return entry ? entry.mapped() : "";
}

bool has_value(const cJSON *member, const std::string &text)
{
    if (cJSON_IsString(member))
        return text == member->valuestring;
    float number = 0;
    return std::from_chars(text.data(), text.data() + text.size(), number).ec == std::errc() &&
           number == static_cast<float>(member->valuedouble);
}

/* Takes out the attributes that our reader set and that nobody has changed since. */
Attributes take_inherited(Attributes &attributes)
{
    const OwnedJson parameters(cJSON_Parse(take(attributes, PARAMETERS_ATTRIBUTE).c_str()));
    Attributes inherited;
    if (!cJSON_IsObject(parameters.get()))
        return inherited;
    for (const cJSON *member = parameters->child; member; member = member->next) {
        auto attribute = attributes.find(member->string);
        if (attribute != attributes.end() && has_value(member, attribute->second))
            inherited.insert(attributes.extract(attribute));
    }
    return inherited;
}

bool has_encoding(const lm_plugin_v1 *api, const std::string &id, const std::string &encoding)
{
    lm_format_info format{};
    format.struct_size = sizeof format;
    for (uint32_t i = 0; api->format_info(nullptr, i, &format, nullptr) == LM_OK; i++)
        if (id == format.id)
            return encoding == format.encoding;
    return false;
}

const flag *find_flag(const std::vector<flag_group> &groups, const std::string &name)
{
    for (const flag_group &group : groups)
        for (const flag *entry = group.flags; entry->name; entry++)
            if (name == entry->name)
                return entry;
    return nullptr;
}

bool is_on(const std::string &value)
{
    return !value.empty() && value != "0" && value != "false" && value != "off" && value != "no";
}

} // namespace

bool OutputSettings::parse(Attributes attributes, host_error *error)
{
    inherited = take_inherited(attributes);
    quiet = is_on(take(attributes, "quiet"));

    std::vector<flag_group> groups;
    for (const flag *table :
         {FORMAT_FLAGS, INPUT_FLAGS, SET_FLAGS, MESH_FLAGS, TEXTURE_FLAGS, FILE_FLAGS, WORK_FLAGS})
        groups.push_back({"", table, &settings});

    for (const auto &[key, value] : attributes) {
        std::string name = key;
        std::replace(name.begin(), name.end(), '_', '-');
        const flag *known = find_flag(groups, name);
        if (!known)
            arguments.push_back(std::string("--set=").append(key).append("=").append(value));
        else if (known->value_name)
            arguments.push_back(std::string("--").append(name).append("=").append(value));
        else if (is_on(value))
            arguments.push_back("--" + name);
    }

    std::vector<char *> words(arguments.size());
    std::transform(arguments.begin(), arguments.end(), words.begin(),
                   [](std::string &argument) { return argument.data(); });
    uint32_t operands;
    return parse_flags(words.data(), static_cast<uint32_t>(words.size()), groups.data(),
                       groups.size(), &operands, error);
}

void OutputSettings::take_compression(const lm_plugin_v1 *api, std::string name)
{
    compression = std::move(name);
    text_to_lower_case(compression.data());
    const bool others_decide =
        (settings.platform || settings.engine) && compression == take(inherited, "format");
    if (!settings.format && !others_decide && is_meant_for_us(api, compression))
        settings.format = compression.c_str();
}

bool OutputSettings::keep_inherited(const lm_plugin_v1 *api, host_error *error)
{
    if (inherited.empty() || settings_is_auto(&settings))
        return true;
    lm_codec *codec = settings_open_encoder(api, &settings, 0, 0, 1, error);
    if (!codec)
        return false;
    lm_codec_info info{};
    lm_option_info option{};
    info.struct_size = sizeof info;
    option.struct_size = sizeof option;
    const bool same_encoding = api->codec_info(codec, &info, nullptr) == LM_OK &&
                               has_encoding(api, info.format, take(inherited, "encoding"));
    bool kept = true;
    for (uint32_t i = 0;
         same_encoding && kept && api->option_info(codec, i, &option, nullptr) == LM_OK; i++)
        if (inherited.count(option.key))
            kept = settings_add_option(&settings, option.key, inherited[option.key].c_str(), error);
    api->close(codec, nullptr);
    return kept;
}
