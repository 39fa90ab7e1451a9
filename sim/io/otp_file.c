#include "sim/io/otp_file.h"

#include "sim/io/json.h"
#include "sim/io/output_file.h"

#include <inttypes.h>
#include <strings.h>

enum { OTP_FORMAT = 1 };

static void read_word(struct json_value entry, struct otp *otp)
{
    json_keys(entry, JSON_WORDS("address", "value", "writes"));
    const struct json_value place = json_required(entry, "address");
    const uint32_t address = (uint32_t)json_integer(place, 0, otp->word_count - 1, 0);
    if (otp->writes[address] > 0) {
        json_fail(place, "word 0x%03" PRIX32 " is listed twice", address);
    }
    otp->words[address] = (uint32_t)json_integer(json_required(entry, "value"), 0, UINT32_MAX, 0);
    otp->writes[address] = (uint32_t)json_integer(json_optional(entry, "writes"), 1, UINT32_MAX, 1);
}

bool otp_file_read(const char *path, const char *model, struct otp *otp, struct error *error)
{
    struct json_document *document = json_open_file(path, OTP_FORMAT, error);
    if (document == NULL) {
        return false;
    }
    const struct json_value root = json_root(document);
    json_keys(root, JSON_WORDS("format", "model", "words"));
    const struct json_value owner = json_required(root, "model");
    const char *owner_name = json_string(owner, SIZE_MAX, model);
    if (strcasecmp(owner_name, model) != 0) {
        json_fail(owner, "this is an image of a %s, but the sensor is a %s", owner_name, model);
    }
    struct otp image;
    otp_erase(&image, otp->word_count);
    const struct json_value words = json_required(root, "words");
    json_length(words, 0, otp->word_count);
    for (struct json_value word = json_first(words); json_present(word) && json_ok(word);
         word = json_next(word)) {
        read_word(word, &image);
    }
    if (!json_close(document)) {
        return false;
    }
    *otp = image;
    return true;
}

bool otp_file_write(const char *path, const char *model, const struct otp *otp, struct error *error)
{
    struct output_file file;
    if (!output_file_open(&file, path, error)) {
        return false;
    }
    fprintf(file.stream, "{\n  \"format\": %d,\n  \"model\": \"%s\",\n  \"words\": [", OTP_FORMAT,
            model);
    const char *separator = "";
    for (uint32_t address = 0; address < otp->word_count; address++) {
        if (otp->writes[address] > 0) {
            fprintf(file.stream,
                    "%s\n    {\"address\": \"0x%03" PRIX32 "\", \"value\": \"0x%08" PRIX32
                    "\", \"writes\": %" PRIu32 "}",
                    separator, address, otp->words[address], otp->writes[address]);
            separator = ",";
        }
    }
    fputs("\n  ]\n}\n", file.stream);
    return output_file_commit(&file, error);
}
