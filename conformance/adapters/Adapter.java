// java.util.regex as a subject of rexam: rexam fuzz --subject-cmd 'java Adapter.java'

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Scanner;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

public class Adapter {
    /** The matcher recurses for each round of a group, so a long haystack needs a deep stack. */
    static final long STACK_BYTES = 64 << 20;

    public static void main(String[] arguments) {
        new Thread(null, Adapter::serve, "adapter", STACK_BYTES).start();
    }

    static void serve() {
        var out = new PrintStream(System.out, true, UTF_8);
        String version = quote(System.getProperty("java.version"));
        String dialect = quote(Runtime.version().feature() == 17 ? "java" : "auto");
        out.print("{\"protocol\":1,\"name\":\"java\",\"version\":" + version
                + ",\"dialect\":" + dialect + ",\"offsets\":\"utf16\""
                + ",\"operations\":[\"replace\",\"split\"]}\n");
        // `nextLine` would also end a line at U+0085 and U+2028, which JSON leaves unescaped.
        var lines = new Scanner(System.in, UTF_8).useDelimiter("\n");
        while (lines.hasNext()) {
            out.print(reply((Map<?, ?>) new JsonReader(lines.next()).value()));
            out.print('\n');
        }
    }

    static String reply(Map<?, ?> request) {
        var pattern = (String) request.get("pattern");
        Pattern regex;
        try {
            regex = Pattern.compile(pattern, Pattern.UNICODE_CHARACTER_CLASS);
        } catch (PatternSyntaxException error) {
            boolean isLimit = error.getDescription().startsWith("Stack overflow");
            return failure(isLimit ? "unsupported" : "rejected", error.getDescription());
        } catch (StackOverflowError | OutOfMemoryError error) {
            return failure("unsupported", error.toString());
        } catch (RuntimeException | Error error) {
            return failure("panic", error.toString());
        }
        var results = new StringJoiner(",", "{\"results\":[", "]}");
        for (Object text : (List<?>) request.get("haystacks")) {
            try {
                String searched = searched(regex, (String) text);
                results.add("{" + searched + rewritten(regex, (String) text, request) + "}");
            } catch (StackOverflowError | OutOfMemoryError error) {
                results.add(failure("gave_up", error.toString()));
            } catch (RuntimeException | Error error) {
                results.add(failure("panic", error.toString()));
            }
        }
        return results.toString();
    }

    /** Iterates by the protocol's rule. After an empty match, `find()` would step by one `char`. */
    static String searched(Pattern regex, String text) {
        Matcher matcher = regex.matcher(text);
        var find = new ArrayList<String>();
        var captures = new ArrayList<List<String>>();
        int start = 0;
        int lastEnd = -1;
        while (start <= text.length() && matcher.find(start)) {
            int end = matcher.end();
            boolean isEmpty = matcher.start() == end;
            if (!isEmpty || end != lastEnd) {
                find.add(span(matcher, 0));
                captures.add(groups(matcher));
            }
            int step = end < text.length() ? Character.charCount(text.codePointAt(end)) : 1;
            start = isEmpty ? end + step : end;
            lastEnd = end;
        }
        boolean isMatch = regex.matcher(text).find();
        // A list prints as a JSON array.
        return "\"is_match\":" + isMatch + ",\"find\":" + find + ",\"captures\":" + captures;
    }

    /** The further members of a result, each with a comma before it. */
    static String rewritten(Pattern regex, String text, Map<?, ?> request) {
        var members = new StringBuilder();
        if (request.containsKey("replace")) {
            try {
                String replaced = regex.matcher(text).replaceAll((String) request.get("replace"));
                members.append(",\"replaced\":").append(quote(replaced));
            } catch (IllegalArgumentException | IndexOutOfBoundsException error) {
                boolean isNoGroup = String.valueOf(error.getMessage()).startsWith("No group");
                if (error instanceof IndexOutOfBoundsException && !isNoGroup) throw error;
                members.append(",\"bad_template\":").append(quote(error.toString()));
            }
        }
        if ("true".equals(request.get("split"))) {
            var pieces = new StringJoiner(",", ",\"pieces\":[", "]");
            // A negative limit keeps the empty pieces at the end.
            for (String piece : regex.split(text, -1)) pieces.add(quote(piece));
            members.append(pieces);
        }
        return members.toString();
    }

    static List<String> groups(Matcher matcher) {
        var spans = new ArrayList<String>();
        for (int group = 0; group <= matcher.groupCount(); group++) {
            spans.add(span(matcher, group));
        }
        return spans;
    }

    static String span(Matcher matcher, int group) {
        int start = matcher.start(group);
        return start == -1 ? "null" : "[" + start + "," + matcher.end(group) + "]";
    }

    static String failure(String key, String message) {
        return "{" + quote(key) + ":" + quote(message) + "}";
    }

    /** Half of a surrogate pair has no form in UTF-8, so it is sent as U+FFFD. */
    static String quote(String text) {
        var json = new StringBuilder("\"");
        for (int code : text.codePoints().toArray()) {
            int c = Character.getType(code) == Character.SURROGATE ? 0xFFFD : code;
            boolean isPlain = c >= ' ' && c != '"' && c != '\\';
            json.append(isPlain ? Character.toString(c) : String.format("\\u%04x", c));
        }
        return json.append('"').toString();
    }

    /** Reads well-formed JSON. A number, a boolean or null is left as its text. */
    static class JsonReader {
        final String json;
        int at = 0;

        JsonReader(String json) {
            this.json = json;
        }

        Object value() {
            if (take('"')) return restOfString();
            if (take('[')) {
                var items = new ArrayList<Object>();
                while (!take(']')) items.add(value());
                return items;
            }
            if (take('{')) {
                var members = new HashMap<Object, Object>();
                while (!take('}')) members.put(value(), value());
                return members;
            }
            int start = at++;
            while (",]}".indexOf(json.charAt(at)) < 0) at++;
            return json.substring(start, at);
        }

        /** Skips spaces and separators, and then `wanted` if that comes next. */
        boolean take(char wanted) {
            while (" \t\r,:".indexOf(json.charAt(at)) >= 0) at++;
            if (json.charAt(at) != wanted) return false;
            at++;
            return true;
        }

        String restOfString() {
            var text = new StringBuilder();
            for (char c = json.charAt(at++); c != '"'; c = json.charAt(at++)) {
                text.append(c == '\\' ? restOfEscape() : c);
            }
            return text.toString();
        }

        char restOfEscape() {
            char letter = json.charAt(at++);
            if (letter != 'u') return "\"\\/\b\f\n\r\t".charAt("\"\\/bfnrt".indexOf(letter));
            at += 4;
            return (char) Integer.parseInt(json.substring(at - 4, at), 16);
        }
    }
}
