"""Rules about a file as a whole, whatever its format."""

from meshlint.core.rule import Rule

UNKNOWN_FORMAT = Rule(
    "file/unknown-format",
    "error",
    "syntax",
    "A file that is named on the command line is of a known format.",
    "Otherwise a typing slip would look like a pass. `--skip-unknown` skips such files, as a folder walk does.",
    "meshlint notes.txt",
    "meshlint --skip-unknown notes.txt",
)
WRONG_FORMAT = Rule(
    "file/wrong-format",
    "error",
    "syntax",
    "A file whose extension promises a format is of that format.",
    "An empty file or a failed download under a mesh's name would otherwise be skipped unseen.",
    "$ head -1 bunny.jvx\n404: Not Found",
    '$ head -1 bunny.jvx\n<?xml version="1.0"?>',
)
LFS_POINTER = Rule(
    "file/lfs-pointer",
    "warning",
    "compat",
    "A mesh that Git LFS stores has been fetched.",
    "Until then only a pointer of three lines stands in its place, and the mesh is not checked.",
    "$ git clone --no-checkout URL . && GIT_LFS_SKIP_SMUDGE=1 git checkout",
    "$ git lfs pull",
)
DAMAGED_ARCHIVE = Rule(
    "file/damaged-archive",
    "error",
    "syntax",
    "A gzip, xz, bzip2 or zip file can be unpacked to its end.",
    "Part of the content is lost.",
    "$ head -c 500 bunny.jvx.gz > copy.jvx.gz",
    "$ cp bunny.jvx.gz copy.jvx.gz",
)
NOT_CHECKED = Rule(
    "file/not-checked",
    "note",
    "compat",
    "Says why a file that may be a mesh is skipped: it is a version of Gmsh's format or a kind of VTK "
    "data that meshlint does not read, or an `.xml` file without a root element.",
    "The file is skipped, and a skip must not look like a pass.",
    "$ meshlint version-3.msh",
    "$ gmsh version-3.msh -save -format msh41 -o new.msh\n$ meshlint new.msh",
)
MERGE_CONFLICT = Rule(
    "file/merge-conflict",
    "error",
    "syntax",
    "The file holds no markers of a merge conflict.",
    "It holds both versions of some lines, so nothing else in it can be checked.",
    "<<<<<<< HEAD\n<f>0 1 2</f>\n=======\n<f>0 2 1</f>\n>>>>>>> topic",
    "<f>0 1 2</f>",
)
STRAY_START = Rule(
    "file/stray-start",
    "error",
    "syntax",
    "Nothing stands before the start of the mesh.",
    "A program that logs to standard output and writes its mesh there makes such a file. No reader takes it.",
    "Saving mesh...\n<ParallelMesh>",
    "<ParallelMesh>",
)
UNKNOWN_SELECTOR = Rule(
    "file/unknown-selector",
    "warning",
    "reference",
    "A `meshlint: ignore` comment names rules, formats or categories that exist.",
    "A misspelt one switches nothing off.",
    "<!-- meshlint: ignore jvx/duplicate-faces -->",
    "<!-- meshlint: ignore jvx/duplicate-face -->",
)
CHANGED = Rule(
    "file/changed",
    "error",
    "syntax",
    "The file stays as it is while it is being checked.",
    "What was read is a part of no one version of it, so nothing is known about the file.",
    "solver & meshlint out/",
    "solver && meshlint out/",
)
UNREADABLE = Rule(
    "file/unreadable",
    "error",
    "syntax",
    "The path exists and can be read, and under `--fix` written.",
    "Nothing is known about the file. The exit status is 2, and this rule cannot be switched off.",
    "meshlint buny.jvx",
    "meshlint bunny.jvx",
)
INTERNAL_ERROR = Rule(
    "internal/error",
    "error",
    "limit",
    "meshlint itself did not fail on the file.",
    "This is a bug in meshlint or a plug-in. The exit status is 2, and this rule cannot be switched off.",
    "a file on which a check crashes",
    "any other file",
)
FATAL = frozenset((UNREADABLE.id, INTERNAL_ERROR.id))
