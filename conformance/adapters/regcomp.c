/* The C library's regcomp as a subject of rexam. With the argument "basic", it reads basic syntax.
 *
 *   cc regcomp.c -o adapter && rexam fuzz --subject-cmd ./adapter
 *
 * C has no JSON, so this reads just what rexam writes: no blanks, and no escape beyond U+001F. */
#define _GNU_SOURCE
#include <locale.h>
#include <regex.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __GLIBC__
#include <gnu/libc-version.h>
#define NAME "glibc"
#define VERSION gnu_get_libc_version()
#define DIALECT "gnu"
#else
#define NAME "regcomp"
#define VERSION "unknown"
#define DIALECT "posix"
#endif

/* Only glibc's REG_STARTEND lets a search see the text before its start. */
#if defined(__GLIBC__) && defined(REG_STARTEND)
#define CAN_RESUME true
#define EXECUTION REG_STARTEND
#else
#define CAN_RESUME false
#define EXECUTION 0
#endif

typedef struct {
    char *bytes;
    size_t length;
} Text;

/* Where the key's value starts. Inside a string, the quotes around a key would be escaped. */
static char *value_of(char *request, const char *key) {
    char quoted[32];
    snprintf(quoted, sizeof quoted, "\"%s\":", key);
    for (char *at = request; (at = strstr(at, quoted)); at++) {
        if (at[-1] == '{' || at[-1] == ',') return at + strlen(quoted);
    }
    return NULL;
}

static char read_escape(char **at) {
    static const char letters[] = "b\bf\fn\nr\rt\t";
    char letter = *(*at)++, digits[5] = "";
    if (letter != 'u') return strchr(letters, letter) ? strchr(letters, letter)[1] : letter;
    memcpy(digits, *at, 4);
    *at += 4;
    return (char)strtol(digits, NULL, 16);
}

/* Decodes a string or an array of bytes where it stands, and moves past it and any comma. */
static Text read_text(char **at) {
    Text text = {*at, 0};
    bool is_array = *(*at)++ == '[';
    while (**at != (is_array ? ']' : '"')) {
        char byte = is_array ? (char)strtol(*at + (**at == ','), at, 10) : *(*at)++;
        text.bytes[text.length++] = !is_array && byte == '\\' ? read_escape(at) : byte;
    }
    *at += 1 + ((*at)[1] == ',');
    text.bytes[text.length] = '\0';
    return text;
}

static void print_refusal(const char *key, int error, const regex_t *regex) {
    char message[200];
    regerror(error, regex, message, sizeof message);
    printf("{\"%s\":\"", key);
    for (char *c = message; *c; c++) printf(*c == '"' || *c == '\\' ? "\\%c" : "%c", *c);
    printf("\"}");
}

static int search(const regex_t *regex, Text text, size_t start, size_t count, regmatch_t *groups) {
    groups[0] = (regmatch_t){.rm_so = (regoff_t)start, .rm_eo = (regoff_t)text.length};
    return regexec(regex, text.bytes, count, groups, EXECUTION);
}

/* Prints every match, as one span or as `count` groups. Returns the error that ended the search. */
static int print_matches(const regex_t *regex, Text text, size_t start, size_t count, bool nests) {
    regmatch_t *groups = calloc(count, sizeof *groups);
    int error = REG_NOMATCH;
    for (regoff_t last_end = -1; start <= text.length;) {
        if ((error = search(regex, text, start, count, groups))) break;
        regoff_t end = groups[0].rm_eo;
        bool is_empty = groups[0].rm_so == end;
        if (!is_empty || end != last_end) {
            printf("%s%s", last_end < 0 ? "" : ",", nests ? "[" : "");
            for (regmatch_t *group = groups; group < groups + count; group++) {
                if (group > groups) printf(",");
                if (group->rm_so < 0 || group->rm_eo < 0) printf("null");
                else printf("[%ld,%ld]", (long)group->rm_so, (long)group->rm_eo);
            }
            printf("%s", nests ? "]" : "");
        }
        int width = is_empty ? mblen(text.bytes + end, text.length - end) : 0;
        size_t next = end + (is_empty && width < 1 ? 1 : width);
        if (!CAN_RESUME || next <= start) break;
        start = next;
        last_end = end;
    }
    free(groups);
    return error == REG_NOMATCH ? 0 : error;
}

static void print_result(const regex_t *regex, const regex_t *without_groups, Text text, size_t start) {
    if (strlen(text.bytes) < text.length) {
        printf("{\"unsupported\":\"a NUL in the text\"}");
        return;
    }
    regmatch_t range;
    int error = search(without_groups, text, start, 0, &range);
    printf("{\"is_match\":%s,\"find\":[", error ? "false" : "true");
    bool has_failed = error && error != REG_NOMATCH;
    has_failed |= print_matches(regex, text, start, 1, false) != 0;
    printf("],\"captures\":[");
    has_failed |= print_matches(regex, text, start, regex->re_nsub + 1, true) != 0;
    printf("]%s}", has_failed ? ",\"gave_up\":\"regexec failed\"" : "");
}

static bool is_limit(int error) {
#ifdef __GLIBC__
    if (error == REG_ESIZE) return true;
#endif
    return error == REG_ESPACE;
}

static void reply(char *request, int options) {
    char *pattern_at = value_of(request, "pattern"), *flags_at = value_of(request, "flags");
    char *haystacks = value_of(request, "haystacks") + 1, *starts = value_of(request, "starts");
    if (!setlocale(LC_ALL, value_of(request, "bytes") ? "C" : "C.UTF-8")) {
        printf("{\"unsupported\":\"there is no locale C.UTF-8\"}");
        return;
    }
    Text pattern = read_text(&pattern_at);
    const char *flags = flags_at ? read_text(&flags_at).bytes : "";
    if (strlen(pattern.bytes) < pattern.length) {
        printf("{\"unsupported\":\"a NUL in the pattern\"}");
        return;
    }
    options |= (strchr(flags, 'i') ? REG_ICASE : 0) | (strchr(flags, 'm') ? REG_NEWLINE : 0);
    regex_t regex, without_groups;
    int error = regcomp(&regex, pattern.bytes, options);
    if (!error && (error = regcomp(&without_groups, pattern.bytes, options | REG_NOSUB))) regfree(&regex);
    if (error) {
        print_refusal(is_limit(error) ? "unsupported" : "rejected", error, NULL);
        return;
    }
    printf("{\"results\":[");
    while (*haystacks != ']') {
        size_t start = starts ? strtoul(starts + 1, &starts, 10) : 0;
        print_result(&regex, &without_groups, read_text(&haystacks), start);
        if (*haystacks != ']') printf(",");
    }
    printf("]}");
    regfree(&regex);
    regfree(&without_groups);
}

int main(int count, char **arguments) {
    bool is_basic = count > 1 && strcmp(arguments[1], "basic") == 0;
    printf("{\"protocol\":1,\"name\":\"%s\",\"version\":\"%s\",\"dialect\":\"%s%s\",\"flags\":true,%s}\n",
           NAME, VERSION, DIALECT, is_basic ? "-basic" : "",
           CAN_RESUME ? "\"options\":[\"bytes\",\"start\"]" : "\"options\":[\"bytes\"],\"matches\":\"first\"");
    char *request = NULL;
    for (size_t room = 0; fflush(stdout) == 0 && getline(&request, &room, stdin) > 0;) {
        reply(request, is_basic ? 0 : REG_EXTENDED);
        printf("\n");
    }
    return 0;
}
