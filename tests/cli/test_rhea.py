"""Lists of moments in Rhea's layout, as the points of a sweep and as its export."""

from pathlib import Path

import h5py
import numpy as np
import pytest
from runs import datasets
from sweeps import EBAR, OBLIQUE, SHORT, write_case

INITIAL, FINAL, SCATTER = (f"F4_{name}(1|ccm)" for name in ("initial", "final", "final_stddev"))


def four_fluxes(state, flavors):
    """As [xyzt, ν or ν̄, flavor]."""
    found = np.zeros((4, 2, len(flavors)))
    for kind, bar in enumerate(("", "bar")):
        for flavor, name in enumerate(flavors):
            species = state[name + bar]
            found[:, kind, flavor] = species["density_per_cm3"] * np.r_[species["flux_factor"], 1]
    return found


@pytest.mark.parametrize("flavors", [("e", "x"), ("e", "mu", "tau")], ids=len)
def test_an_export_has_the_layout_and_can_be_swept_again(moa, flavors):
    arguments = ("--vary", f"{EBAR}=1e31,1.1e33,1.3e33", "--method", "pic,box", "--out", "s")
    settings = SHORT | {"flavors": len(flavors)}
    entries = moa.json("sweep", write_case(OBLIQUE), *arguments, settings=settings)[1:]
    counts = moa.json("export", "rhea", "s", "train.h5", "--with-flagged")
    assert (counts["points"], sum(counts["left_out"].values())) == (2, 1)
    data = datasets("train.h5")
    assert data.keys() == {INITIAL, FINAL, SCATTER, "growthRate(1|s)", "nf"}
    assert data["nf"].shape == ()
    assert data["nf"] == len(flavors)
    blocks = [entry["methods"]["pic"] for entry in entries]
    assert data["growthRate(1|s)"].tolist() == [block["growth_rate_per_s"] for block in blocks]
    np.testing.assert_allclose(data[FINAL], [four_fluxes(b["final"], flavors) for b in blocks])
    np.testing.assert_allclose(data[INITIAL][0, :, 1, 0], 1.1e33 * np.array([-0.25, 0.15, 0, 1]))
    np.testing.assert_allclose(data[FINAL].sum(axis=3), data[INITIAL].sum(axis=3), atol=1e30)
    assert data[SCATTER].shape == (2, 4, 2, len(flavors))
    scatter = [block["asymptotic_survival_scatter"] for block in blocks]
    np.testing.assert_allclose(data[SCATTER][:, 3, 0, 0] / 1.4e33, scatter, rtol=0.05)

    again = moa.json("sweep", "--rows", "train.h5", "--method", "box")
    for old, new in zip(entries, again, strict=True):
        expected, found = (four_fluxes(e["methods"]["box"]["final"], flavors) for e in (old, new))
        np.testing.assert_allclose(found, expected, atol=1e28)


def test_flagged_points_are_left_out_and_stable_ones_have_their_own_file(moa):
    arguments = ("--vary", f"{EBAR}=1e31,1.1e33", "--method", "pic", "--out", "s")
    entries = moa.json(
        "sweep", write_case(OBLIQUE), *arguments, settings=SHORT | {"pic.directions": 6}
    )
    assert entries[1]["methods"]["pic"]["flags"]
    assert "--with-flagged" in moa("export", "rhea", "s", "train.h5", code=2).stderr
    assert not Path("train.h5").exists()
    moa("export", "rhea", "s", "stable.h5", "--stability")
    assert datasets("stable.h5")["stable"].tolist() == [1, 0]
    assert "--overwrite" in moa("export", "rhea", "s", "stable.h5", "--stability", code=2).stderr


def test_a_point_that_its_moments_do_not_describe_is_left_out(moa):
    arguments = ("--vary", "self_interaction_scale=1,0.01", "--method", "box", "--out", "s")
    moa("sweep", write_case(), *arguments)
    counts = moa.json("export", "rhea", "s", "stable.h5", "--stability")
    assert counts["points"] == 1
    assert "changed self-interaction" in next(iter(counts["left_out"]))


def test_a_list_of_the_wrong_shape_is_refused_and_a_bad_gas_gets_its_row(moa):
    good = np.zeros((3, 4, 2, 3))
    good[:, 3] = 1e32
    good[1, 2, 0, 0] = 2e32
    good[2, 3, 1, 2] = np.nan
    for name, values in (("good.h5", good), ("bad.h5", good[:, :3])):
        with h5py.File(name, "w") as file:
            file[INITIAL] = values
    entries = moa.json("sweep", "--rows", "good.h5", "--method", "box", code=2)
    assert ["error" in entry for entry in entries] == [False, True, True]
    assert INITIAL in moa("sweep", "--rows", "bad.h5", code=2).stderr
