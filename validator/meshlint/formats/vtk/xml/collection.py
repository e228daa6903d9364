"""ParaView's collections: the time steps of a run in a .pvd."""

from meshlint.core.finding import Finding
from meshlint.data.faults import FaultLog
from meshlint.data.members import Member
from meshlint.data.steps import REPEATED_STEP, repeated_times
from meshlint.formats.vtk.faults import MEMBER_KIND
from meshlint.formats.vtk.runs import check_run
from meshlint.formats.vtk.xml.elements import Element
from meshlint.formats.vtk.xml.naming import named_members

_Entries = list[tuple[Element, Member]]


def check_collection(faults: FaultLog, collection: Element) -> None:
    by_time: dict[float | None, _Entries] = {}
    for element, member in named_members(faults, collection.children("DataSet"), "file"):
        by_time.setdefault(next(iter(element.reals("timestep")), None), []).append((element, member))
        if member.sound_outline and (format := member.sound_outline.format) != "vtkxml":
            what = "a legacy file" if format == "vtk" else f"of the format {format}"
            message = f"{member.title} is {what}, but ParaView reads only VTK XML files in a collection"
            faults.add(MEMBER_KIND, Finding(message, member.place, hint="list the files in a `.series` file"))
    usual = min(map(len, by_time.values()), default=0)
    times = []
    for time, entries in by_time.items():
        repeats = _repeats(entries, has_parts=usual > 1) if time is not None else []
        times += [(time or 0, element.place_of("timestep")) for element, _ in (entries[:1] + repeats) if repeats]
        entries[:] = [entry for entry in entries if entry not in repeats]
    faults.add(REPEATED_STEP, repeated_times(times, "so ParaView does not show its steps one after the other"))
    check_run(faults.context, [(time, [member for _, member in entries]) for time, entries in by_time.items()])


def _repeats(entries: _Entries, *, has_parts: bool) -> _Entries:
    """Those entries of one time that are no further part of it. `has_parts` says that every time has several."""

    def part(element: Element, member: Member) -> object:
        labels = tuple((element.get(name) or "").strip() for name in ("part", "group", "name"))
        return (*labels, member.name) if has_parts and not labels[0] else labels

    firsts: dict[object, Element] = {}
    spelling = entries[0][0].get("timestep")  # ParaView takes `1` and `1.0` for one time, but shows only one file
    return [
        (element, member)
        for element, member in entries
        if firsts.setdefault(part(element, member), element) is not element or element.get("timestep") != spelling
    ]
