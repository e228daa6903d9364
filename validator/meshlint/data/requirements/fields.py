"""The requirements on fields. Their values are read block by block."""

import numpy as np

from meshlint.arrays.blocks import joined
from meshlint.core.finding import MOST_ITEMS, Finding, Findings, Items
from meshlint.core.wording import amount, did_you_mean, quote, series
from meshlint.data.contents import position_of
from meshlint.data.dataset import Dataset, Field
from meshlint.data.requirements.model import FieldNeeds


def absent_field(dataset: Dataset, on: str, name: str) -> Finding:
    own, others = (
        [field.header.name for where, field in dataset.fields() if (where == on) == same] for same in (True, False)
    )
    other, present = "cell" if on == "point" else "point", series(map(quote, dict.fromkeys(own)), most=12)
    hint = f"it is on the {other}s; require it under `{other}-data`, or convert it" if name in others else None
    message = f"there is no {on} field {quote(name)}{dataset.suffix}; " + (
        f"the mesh has {present}" if own else "the mesh has none"
    )
    hint = hint or did_you_mean(name, own, 0.6) or "have the program write it, or change the requirement"
    return Finding(message, dataset.step_place or dataset.place, hint=hint, values=(name,))


def field_faults(dataset: Dataset, on: str, field: Field, needs: FieldNeeds) -> Findings:
    header, array = field.header, field.array
    if needs.components not in (None, header.components):
        message = f"the {on} field {header.title} has {amount(header.components, 'component')}, not {needs.components}"
        yield Finding(
            message, header.place, hint="write it in that form, or change the requirement", values=(header.components,)
        )
    if not array or not (needs.min is not None or needs.max is not None or (needs.finite and header.type.is_real)):
        return
    lowest, highest = -np.inf if needs.min is None else needs.min, np.inf if needs.max is None else needs.max
    if header.type.code == "f4":  # 0.1 as a 32-bit float is a little more than 0.1
        lowest, highest = float(np.float32(lowest)), float(np.float32(highest))
    tuples = (
        (dataset.point_total if on == "point" else dataset.cell_total) if field.owners is None else len(field.owners)
    )
    count, worst, worst_item, hits = 0, 0.0, 0, []
    for start, block in array.blocks(tuples * header.components):
        if (
            len(block)
            and lowest <= block.min() <= block.max() <= highest
            and np.isfinite([block.min(), block.max()]).all()
        ):
            continue
        values = block.astype(np.float32 if header.type.code == "f4" else float).astype(float)
        excess = np.where(
            np.isfinite(values), np.maximum(lowest - values, values - highest), np.inf if needs.finite else 0
        )
        wrong = np.unique((np.flatnonzero(excess > 0) + start) // header.components)
        hits += [wrong[: MOST_ITEMS - count]] if count < MOST_ITEMS else []
        count += len(wrong)
        if len(wrong) and excess.max() > worst:
            worst, worst_item = excess.max(), start + int(excess.argmax())
    if not count:
        return
    owners = joined(hits) if field.owners is None else np.unique(field.owners[joined(hits)])
    index = (
        worst_item // header.components if field.owners is None else int(field.owners[worst_item // header.components])
    )
    position, value = position_of(dataset, on, index), float(array.values(worst_item, worst_item + 1)[0])
    where = f"{on} {index}{dataset.suffix}" + (
        "" if position is None else f", at ({', '.join(f'{at:g}' for at in position)})"
    )
    bound = "finite" if worst == np.inf else f"at least {needs.min:g}" if value < lowest else f"at most {needs.max:g}"
    step = "" if dataset.step is None else f" in step {dataset.step}"
    yield Finding(
        f"{header.title} is {array.word(worst_item)}{step} at {where}, but must be {bound}",
        array.place(worst_item),
        hint=f"this is the worst of {amount(count, on)}; `meshlint stats` shows the range of each field",
        count=count,
        items=Items("point" if on == "point" else "cell", owners),
    )
