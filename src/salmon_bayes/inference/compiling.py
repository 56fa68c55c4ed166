"""The compiling process: `python -m salmon_bayes.inference.compiling FOLDER`.

It reads a blueprint from the folder, and writes there the machine code and what PyMC expects of it.
"""

import base64
import gc
import json
import sys
from pathlib import Path

import numpy as np

from salmon_bayes.inference import density, machine_code, shortcuts
from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.sources import digest

CHECKED_POSITIONS = 3


def compile_into(folder: Path) -> None:
    blueprint = Blueprint(**json.loads((folder / "blueprint.json").read_bytes()))
    model, data = blueprint.build(), blueprint.packed_data()
    if digest(blueprint.module) != (folder / "digest").read_text():
        sys.exit("the source changed after the model was asked for")
    shapes = density.free_shapes(model)
    size = sum(int(np.prod(shape)) for shape in shapes.values())
    positions = np.random.default_rng(0).uniform(-1, 1, (CHECKED_POSITIONS, size))
    logp, gradient, *kept = map(np.array, zip(*density.by_pymc(model, shapes, positions), strict=True))
    np.savez(folder / "expected.npz", logp, gradient, *kept, positions=positions, data=data)

    function = density.numba_function(model, shapes, blueprint.arrays())
    code, imports = machine_code.object_file(function, size, len(data))
    names = [variable.name for variable in density.kept_variables(model)]
    entry = {
        "code": base64.b64encode(code).decode(),
        "imports": imports,
        "size": size,
        "shapes": {name: values.shape[1:] for name, values in zip(names, kept, strict=True)},
        "dims": {name: model.named_vars_to_dims.get(name, ()) for name in names},
    }
    (folder / "model.json").write_text(json.dumps(entry))


if __name__ == "__main__":
    gc.set_threshold(200_000, 50, 1000)  # frequent collections would take a tenth of the time
    shortcuts.defer_code_generation()
    shortcuts.share_equal_operations()
    compile_into(Path(sys.argv[1]))
