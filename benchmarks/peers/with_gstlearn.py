"""The tasks in gstlearn."""

import gstlearn as gl
import numpy as np
from workloads import ANISOTROPY, NUGGET, STRUCTURES, Floats, Workload


def _points(xy: Floats, z: Floats | None = None) -> gl.Db:
    db = gl.Db()
    db["x"], db["y"] = xy[:, 0].copy(), xy[:, 1].copy()
    db.setLocators(["x", "y"], gl.ELoc.X)
    if z is not None:
        db["z"] = z
        db.setLocator("z", gl.ELoc.Z)
    return db


def _model() -> gl.Model:
    model = gl.Model.createFromParam(gl.ECov.NUGGET, sill=NUGGET)
    for sill, reach in STRUCTURES:
        model.addCovFromParam(gl.ECov.SPHERICAL, sill=sill, ranges=[reach, reach / ANISOTROPY])
    model.setDriftIRF(0)
    return model


def _neighbourhood(work: Workload) -> gl.ANeigh:
    if not work.neighbours:
        return gl.NeighUnique.create()
    near = gl.NeighMoving.create(nmaxi=work.neighbours)
    near.setBallSearch(True)
    return near


def variogram(work: Workload, xy: Floats, z: Floats, targets: Floats) -> list[Floats]:
    # Its regular classes are centred on multiples of the lag, so the edges are given outright.
    parameters = gl.VarioParam()
    parameters.addDir(gl.DirParam.create(nlag=30, dlag=work.max_lag / 30, breaks=work.edges()))
    found = gl.Vario.computeFromDb(parameters, _points(xy, z))
    gamma = np.array(found.getGgVec(0, 0, 0))
    return [gamma[np.isfinite(gamma)]]


def kriging(work: Workload, xy: Floats, z: Floats, targets: Floats) -> list[Floats]:
    out = _points(targets)
    gl.kriging(_points(xy, z), out, _model(), _neighbourhood(work))
    return [out["*.estim"], out["*.stdev"] ** 2]


def leave_one_out(work: Workload, xy: Floats, z: Floats, targets: Floats) -> list[Floats]:
    db = _points(xy, z)
    gl.xvalid(db, _model(), _neighbourhood(work), flag_xvalid_est=-1, flag_xvalid_std=-1)
    return [db["*.estim"], db["*.stdev"] ** 2]


def polygon(work: Workload, xy: Floats, z: Floats, targets: Floats) -> list[float]:
    found = gl.global_kriging(_points(xy, z), _points(targets), _model())
    # It takes the nodes for points, and so leaves in their share of the nugget.
    return [found.zest, found.sse**2 - NUGGET / len(targets)]
