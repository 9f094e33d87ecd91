"""Surfaces as STL, OBJ and glTF, read back by meshio and VTK."""
import collections
import math

import meshio
import numpy
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOGeometry import vtkGLTFReader, vtkOBJReader, vtkSTLReader

from harness import assert_close, main, problem, run, run_json, settings


def read(reader, path):
    reader.SetFileName(path)
    reader.Update()
    return reader.GetOutput()


def gltf_members(path):
    blocks = read(vtkGLTFReader(), path)
    walk = blocks.NewIterator()
    walk.InitTraversal()
    members = []
    while not walk.IsDoneWithTraversal():
        members.append(walk.GetCurrentDataObject())
        walk.GoToNextItem()
    return members


def arrays(data):
    return vtk_to_numpy(data.GetPoints().GetData()), vtk_to_numpy(data.GetPolys().GetConnectivityArray()).reshape(-1, 3)


def doubled_areas(points, triangles):
    a, b, c = (points[triangles[:, k]].astype(float) for k in range(3))
    return numpy.cross(b - a, c - a)


def area(points, triangles):
    return numpy.linalg.norm(doubled_areas(points, triangles), axis=1).sum() / 2


def check_closed(points, triangles, expected_area):
    """Each edge is run through once in either direction, and the triangles face outwards."""
    edges = collections.Counter((t[k], t[k - 1]) for t in triangles.tolist() for k in range(3))
    assert all(count == 1 and edges[b, a] == 1 for (a, b), count in edges.items())
    assert_close(area(points, triangles), expected_area, 5e-3)
    volume = (points[triangles[:, 0]] * doubled_areas(points, triangles)).sum() / 6
    assert_close(volume, expected_area**1.5 / (6 * math.sqrt(math.pi)), 1e-2)


def test_a_balloon_is_watertight_in_each_format():
    for suffix, layout in ("stl", "layered"), ("obj", "layered"), ("glb", "layered"), ("obj", "free"):
        path = f"balloon.{suffix}"
        result = run_json("solve", problem("balloons"), "--level", "0.87", "--surface", path,
                          *settings("mesh.order=3", "mesh.size=0.7", f"mesh.layout={layout}"))
        expected = result["levels"][0]["measure"]
        if suffix == "glb":
            (member,) = gltf_members(path)
        else:
            mesh = meshio.read(path)
            check_closed(mesh.points, mesh.cells_dict["triangle"], expected)
            member = read(vtkSTLReader() if suffix == "stl" else vtkOBJReader(), path)
        check_closed(*arrays(member), expected)


def test_gltf_has_the_members_on_view_upright_and_coloured():
    coarse = settings("mesh.order=2", "mesh.size=0.6")
    view = ["--view", "levels=3", "--field", "phi"]
    for path in "a.glb", "a.obj":
        run("solve", problem("case3"), *coarse, *view, "--surface", path)
    members = gltf_members("a.glb")
    x, y, z = meshio.read("a.obj").points.T
    turned = numpy.concatenate([arrays(member)[0] for member in members])
    assert len(members) == 3 and numpy.allclose(turned, numpy.transpose([x, z, -y]), atol=1e-5)
    colours = [vtk_to_numpy(member.GetPointData().GetArray("COLOR_0")) for member in members]
    assert all(numpy.ptp(colour, axis=0).max() == 0 for colour in colours)
    first, _, last = (colour[0] for colour in colours)
    assert numpy.allclose(first, [0.058, 0.000, 0.089], atol=0.005)  # viridis, in linear light
    assert numpy.allclose(last, [0.982, 0.799, 0.019], atol=0.005)


def test_ropes_are_lines():
    for path in "a.obj", "a.glb":
        result = run_json("solve", problem("case1"), "--level", "0", "--surface", path)
        (rope,) = gltf_members(path) if path == "a.glb" else [read(vtkOBJReader(), path)]
        points = vtk_to_numpy(rope.GetPoints().GetData())
        ends = vtk_to_numpy(rope.GetLines().GetConnectivityArray()).reshape(-1, 2)
        assert len(points) == len(ends) + 1
        length = numpy.linalg.norm(points[ends[:, 0]] - points[ends[:, 1]], axis=1).sum()
        assert_close(length, result["levels"][0]["measure"], 1e-4)


main(globals())
