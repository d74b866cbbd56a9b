"""The header keeps every released constant and member, with its value, type and place."""
import os
import re
import subprocess
import unittest

from hostlib import SOURCE

FROZEN = [re.sub(r"/\*.*?\*/", "", path.read_text(), flags=re.S)
          for path in sorted(SOURCE.glob("abi/v*/lm_plugin.h"))]
CURRENT = (SOURCE / "abi/lm_plugin.h").read_text()


def member_names(body):
    for declaration in body.split(";")[:-1]:
        function = re.search(r"\(\*(\w+)\)", declaration)
        yield from [function[1]] if function else re.findall(r"(\w+)(?:\[\d+\])?\s*(?:,|$)",
                                                             declaration)


def assertions(frozen):
    """C that compares the current header with a release's structs, renamed to old_*."""
    for name, value in re.findall(r"(LM_\w+) = ([^,}]+)", frozen):
        yield f'_Static_assert({name} == ({value}), "{name}");'
    for name, value in re.findall(r"#define (LM_MAX_\w+) (\w+)", frozen):
        yield f'_Static_assert({name} >= {value}, "{name}");'
    for name, body in re.findall(r"typedef struct (\w+) \{(.*?)\} \1;", frozen, flags=re.S):
        yield f"struct old_{name} {{{body}}};"
        grows = ">=" if "struct_size" in body else "=="
        yield f'_Static_assert(sizeof({name}) {grows} sizeof(struct old_{name}), "{name}");'
        for member in member_names(body):
            if not member.startswith("reserved"):
                yield f"SAME_MEMBER({name}, struct old_{name}, {member});"


def compiler_errors(header, frozen=FROZEN[0]):
    source = header + """
        #include <stddef.h>
        #define TYPE_OF(type, member) __typeof__(((type *)0)->member)
        #define SAME_MEMBER(new, old, member) _Static_assert( \\
            offsetof(new, member) == offsetof(old, member) && __builtin_types_compatible_p( \\
                TYPE_OF(new, member), TYPE_OF(old, member)), #new "." #member)
        """ + "\n".join(assertions(frozen))
    return subprocess.run([os.environ.get("CC", "cc"), "-x", "c", "-fsyntax-only", "-"],
                          input=source, capture_output=True, text=True).stderr


class Header(unittest.TestCase):
    def test_it_has_only_grown(self):
        for frozen in FROZEN:
            self.assertEqual(compiler_errors(CURRENT, frozen), "")

    def test_breaks_would_be_noticed(self):
        for old, new, named in (("LM_END = 1", "LM_END = 11", "LM_END"),
                                ("int32_t column, row", "int32_t row, column", "lm_blocks.row"),
                                ("uint64_t *position", "uint32_t *position", "block_position")):
            self.assertIn(named, compiler_errors(CURRENT.replace(old, new)))


if __name__ == "__main__":
    unittest.main()
