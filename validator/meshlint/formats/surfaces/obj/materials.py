"""The material libraries that an OBJ file names, and the materials that it takes from them."""

import re
from pathlib import Path

from meshlint.core.finding import Finding
from meshlint.core.format import Context
from meshlint.core.named_files import HOW_TO_ALLOW, NotFollowed, hint_for_missing, named_file
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.core.wording import did_you_mean, quote
from meshlint.data.faults import FaultLog
from meshlint.text.decoding import decode

MATERIAL = Rule(
    "obj/material", "warning", "reference",
    "Each material library is there, and defines the materials that are used. With no library at all this is a note.",
    "No reader minds, but the surface loses its colours and textures.",
    "mtllib prat.mtl", "mtllib part.mtl",
)  # fmt: skip
_NO_MATERIAL = ("", "none", "(null)", "default", "off")
_MOST_NAMES, _LARGEST_LIBRARY = 100, 1 << 26


def check_materials(faults: FaultLog, libraries: dict[str, Place], used: dict[str, Place]) -> None:
    """Each name comes with the place where it first stands."""
    context, known, is_whole = faults.context, set(), True
    for names, place in list(libraries.items())[:_MOST_NAMES] if context.path else ():
        assert context.path
        try:
            for path in _files(context, names):
                with path.open("rb") as library:
                    text = decode(library.read(_LARGEST_LIBRARY)).data.decode()
                known |= {name.strip() for name in re.findall(r"(?m)^[ \t]*newmtl[ \t]+(.*)", text)}
                context.also_read.append(path)
        except NotFollowed as reason:
            faults.add(MATERIAL, Finding(f"{quote(names)} was not read, because {reason}", place, hint=HOW_TO_ALLOW))
            is_whole = False
        except OSError:
            hint = hint_for_missing(context.path, names)
            faults.add(MATERIAL, Finding(f"there is no material library {quote(names)}", place, hint=hint))
            is_whole = False
    absent = [name for name in used if name not in known and name.lower() not in _NO_MATERIAL]
    for name in absent[:_MOST_NAMES] if is_whole and (context.path or not libraries) else ():
        hint = did_you_mean(name, known) or "define it with `newmtl`, in a library that `mtllib` names"
        message = f"no library defines the material {quote(name)}"
        faults.add(MATERIAL, Finding(message, used[name], hint=hint, is_note=not libraries))


def _files(context: Context, names: str) -> list[Path]:
    """Blanks part several names, but exporters also leave them in one."""
    try:
        return [named_file(context.path, names.strip('"'), context.folders)] if names else []
    except FileNotFoundError:
        return [named_file(context.path, name, context.folders) for name in names.split()]
