"""Compares runs of stuttgart_beam5.cfg with the experiment: stuttgart.py DIR... PICTURE.png

The picture has the curves of all runs, and the cracks of the first.
"""

import json
import sys
from pathlib import Path

import h5py
import matplotlib.pyplot as plt
import numpy as np

# Leonhardt and Walther's beam 5, as tabulated in Peter Grassl's oofem-examples: midspan deflection
# in mm, and both loads together in kN.
MEASURED = {0.21: 20, 0.48: 40, 0.88: 60, 1.39: 80, 1.92: 100, 2.57: 120}
# In s: about one period of the ringing that each new crack sets off.
RINGING = 2e-3


def draw_cracks(axes, fields, frame):
    points = 1e3 * fields["Points"][:]
    damage = fields["PointData/damage"][frame * len(points) : (frame + 1) * len(points)]
    x, column = np.unique(points[:, 0].round(3), return_inverse=True)
    z, row = np.unique(points[:, 2].round(3), return_inverse=True)
    side = np.zeros((len(z), len(x)))
    np.maximum.at(side, (row, column), damage)
    axes.set(aspect="equal", ylabel="z [mm]")
    return axes.pcolormesh(x, z, side, vmin=0, vmax=1, cmap="magma_r")


def compare(folder, axes):
    """Prints and draws a run's curve. Returns its times, its deflections, and when it failed."""
    time, deflection, load = np.loadtxt(folder / "probes.csv", delimiter=",", skiprows=1).T[:3]
    load /= 1e3
    spacing = 1e3 * json.loads((folder / "summary.json").read_text())["model"]["spacing"]
    steady = np.array([load[abs(time - t) <= RINGING / 2].mean() for t in time])
    peak = steady.argmax()
    print(f"At a spacing of {spacing:g} mm:")
    print(f"  highest load {load.max():.1f} kN at {deflection[load.argmax()]:.2f} mm")
    print(f"  without the ringing {steady[peak]:.1f} kN at {deflection[peak]:.2f} mm")
    print(f"  then down to {steady[peak:].min():.1f} kN, and {steady[-1]:.1f} kN at the end")
    for measured, at_load in MEASURED.items():
        around = slice(np.argmax(load >= at_load) - 1, np.argmax(load >= at_load) + 1)
        model = np.interp(at_load, load[around], deflection[around])
        print(f"  {at_load} kN: {model:.2f} mm, measured {measured} mm")
    axes.plot(deflection, load, label=f"model at {spacing:g} mm")
    return time, deflection, time[peak]


def main(folders, picture):
    figure, (curve, *maps) = plt.subplots(
        3, figsize=(7, 6), height_ratios=[2.4, 1, 1], layout="constrained"
    )
    runs = [compare(folder, curve) for folder in folders]
    time, deflection, failure = runs[0]
    curve.plot(list(MEASURED), list(MEASURED.values()), "ko", label="experiment")
    curve.set(xlabel="Midspan deflection [mm]", ylabel="Total load [kN]", xlim=0, ylim=0)
    curve.legend(loc="lower right")
    with h5py.File(folders[0] / "fields.vtkhdf") as file:
        times = file["VTKHDF/Steps/Values"][:]
        frames = (np.searchsorted(times, failure) - 1, len(times) - 1)
        for axes, frame in zip(maps, frames, strict=True):
            shading = draw_cracks(axes, file["VTKHDF"], frame)
            axes.set_title(f"At {np.interp(times[frame], time, deflection):.2f} mm", fontsize=10)
    maps[1].set_xlabel("x [mm]")
    figure.colorbar(shading, ax=maps, label="Damage", aspect=15)
    figure.savefig(picture, dpi=90)


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:-1]], sys.argv[-1])
