"""Parse TOML within the size limits, and explain each line that is not TOML."""

import re
import tomllib
from typing import Any

from synth._util.errors import InputError, joined, shortened, together
from synth._util.size_limits import MOST_ERRORS, MOST_LIST_ITEMS, MOST_NESTING, MOST_STUDY_BYTES

_TOO_DEEP = f"nests more than {MOST_NESTING} levels of tables and lists. Flatten it."
_TOO_LONG = "has a whole number that is too long. Write it like 1.5e20."
# tomllib takes quadratic time over the parts of one dotted key.
_ENDLESS_KEY = re.compile(
    r"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){64}"""
)
_PLACE = re.compile(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)", re.DOTALL)
_STRING_OR_COMMENT = re.compile(r""""[^"]*"|'[^']*'|#.*""")
_ODD_SPACES = re.compile("[\xa0\u2002-\u200b\u202f\u3000\ufeff]")
_LONGEST_LINE = 2000  # that is searched for a hint
_MOST_PASSES = 10 * MOST_ERRORS  # a line with an odd space takes a pass, and is no error
_MOST_CHARACTERS_PARSED = 2 * MOST_STUDY_BYTES  # over all passes
_KEY = r"[\w.-]+"


def parse_toml(text: str) -> dict[str, Any]:
    if _ENDLESS_KEY.search(text):
        raise InputError(_TOO_DEEP)
    lines = text.split("\n")
    errors: list[InputError] = []
    # tomllib stops at the first error, so each bad line is blanked to find the next.
    for _ in range(min(_MOST_PASSES, _MOST_CHARACTERS_PARSED // (len(text) + 1) + 1)):
        try:
            table = tomllib.loads("\n".join(lines))
        except tomllib.TOMLDecodeError as failure:
            reason, index = _reason_and_line(str(failure), lines)
        except RecursionError:
            raise InputError(_TOO_DEEP) from None
        except ValueError:
            raise InputError(_TOO_LONG) from None
        else:
            if errors:
                break
            _check_size(table)
            return table
        line = lines[index]
        if _ODD_SPACES.search(line):  # as in text copied from a web page
            lines[index] = _ODD_SPACES.sub(" ", line)
            continue
        hint = _hint(line[:_LONGEST_LINE], reason)
        message = f"{shortened(line.strip())} is not valid TOML. {hint or _general_hint(reason)}"
        errors.append(InputError(message, f"line {index + 1}"))
        if not hint or sum(map(line.count, "[{")) != sum(map(line.count, "]}")):
            break  # what follows would only echo this error
        lines[index] = ""
    raise together(errors or [InputError("has many no-break spaces. Replace them by spaces.")])


def _check_size(value: Any, key: str = "", depth: int = 0) -> None:
    if isinstance(value, int) and abs(value) >= 2**63:
        raise InputError(_TOO_LONG, key)
    if not isinstance(value, dict | list):
        return
    if depth > MOST_NESTING:
        raise InputError(_TOO_DEEP, shortened(key))
    if len(value) > MOST_LIST_ITEMS:
        raise InputError(
            f"has {len(value):,} entries, and the limit is {MOST_LIST_ITEMS:,}. "
            "Give fewer, or put rows in a table file.",
            key,
        )
    if isinstance(value, dict):
        for name, item in value.items():
            _check_size(item, joined(key, shortened(name)), depth + 1)
    else:
        for item in value:
            _check_size(item, key, depth + 1)


def _reason_and_line(failure: str, lines: list[str]) -> tuple[str, int]:
    """tomllib's reason, and the index of the line that it stopped at."""
    found = _PLACE.fullmatch(failure)
    if found and found[2]:
        return found[1], min(int(found[2]), len(lines)) - 1
    last = max((index for index, line in enumerate(lines) if line.strip()), default=0)
    return found[1] if found else failure, last


def _hint(line: str, reason: str) -> str | None:
    bare = _STRING_OR_COMMENT.sub(lambda found: "" if found[0][0] == "#" else '""', line).strip()
    if re.search("[“”„‘’«»]", bare):
        return 'It has curly quotes. Use straight ones: "like this".'
    if "\\" in line.partition("#")[0] and re.search(r"(?i)escape|\\|hex|unicode", reason + bare):
        return (
            "A backslash in double quotes starts an escape. Write a Windows path with forward "
            "slashes, \"C:/data/engine.csv\", or in single quotes, 'C:\\data\\engine.csv'."
        )
    if re.search(r"(?i)overwrite|twice|duplicate|redefine|mutate", reason):
        return "This key or table is already given above. Remove one, or merge the two."
    if bare.startswith("```"):
        return "Remove this line, which is a Markdown code fence."
    if bare.startswith(("//", ";", "%")):
        return "A comment starts with #."
    if re.search(r'\d""', line) and line.count('"') % 2:
        return 'The inch mark ends the text early. Write it like "11 in".'
    if bare.count('"') % 2 or "'" in bare:
        return "A quote is not closed. Close it on the same line."
    if re.match(rf"{_KEY}\s*:", bare):
        return "Write key = value, with = in place of the colon."
    if re.match(rf"{_KEY}( +{_KEY})+\s*=", bare):
        return "A key has no spaces. Join its words with underscores."
    if bare.endswith("="):
        return "The value is missing. Give one, or remove the line."
    return _value_hint(bare)


def _value_hint(bare: str) -> str | None:
    if found := re.search(r"=\s*([+-]?\d[\d.]*(?:,\d+)+)(?:\s*(?:[,}]|$))", bare):
        return (
            f"A bare number such as {found[1]} takes no comma. "
            "Use a point for decimals, and brackets for a list."
        )
    whole = re.fullmatch(rf"{_KEY}\s*=\s*([^\[{{\"]+)", bare)
    values = [whole[1]] if whole else re.findall(r"[=\[,]\s*([^\[\]{},=\"]+?)\s*(?=[,\]}])", bare)
    for value in map(str.strip, values if "=" in bare or bare.endswith(",") else []):
        if not value or _is_value(value):
            continue
        if value.lower() in ("true", "false"):
            return f"Write {value.lower()} in small letters."
        if not whole and re.fullmatch(r"[-+\d.]+( +[-+\d.]+)+", value):
            return "Put a comma between the numbers."
        kind = "A number with a unit" if re.match(r"[-+−.]?\d", value) else "Text"
        if re.fullmatch(r"[-+−]?[\d.]+", value):
            return "Write a bare number like 0.5 or -2.0, with one digit each side of the point."
        return f'{kind} goes in straight double quotes: "{shortened(value)}".'
    return None


def _is_value(text: str) -> bool:
    try:
        tomllib.loads(f"key = {text}")
    except ValueError:
        return False
    return True


def _general_hint(reason: str) -> str:
    if re.search(r"(?i)array", reason):
        fix = "Look here and just above for a missing comma or ]."
    elif re.search(r"(?i)inline table", reason):
        fix = "A { table } stays on one line, with commas between its entries."
    else:
        fix = (
            "A line is key = value, a [table] or a # comment; "
            "a { table } stays on one line, with no comma at its end."
        )
    return f"{shortened(reason)}. {fix}"
