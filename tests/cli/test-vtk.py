"""The exported files, read back by VTK itself and by meshio."""
import functools
import math
import random
from pathlib import Path
from xml.etree import ElementTree

import meshio
from vtkmodules.vtkCommonCore import reference, vtkPoints
from vtkmodules.vtkCommonDataModel import vtkPolyData
from vtkmodules.vtkFiltersCore import vtkContourFilter, vtkProbeFilter
from vtkmodules.vtkFiltersGeneral import vtkClipDataSet, vtkWarpVector
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from harness import assert_close, main, problem, run, run_json, settings

TYPES = {"triangle": 69, "quadrilateral": 70, "tetrahedron": 71, "hexahedron": 72, "prism": 71}
BOX = """[problem]
dimension = {dimension}
[domain]
left = -x
right = x - 1
{sides}
[levelset]
phi = y
min = 0
max = 1
[material]
young = 1
[prescribed]
ux = ((1 + x + 2*y + 3*{z})/10)^{order}
[mesh]
element = {element}
order = {order}
size = 1
"""


def read(path):
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    assert reader.GetOutput().GetNumberOfCells() > 0
    return reader.GetOutput()


def check_cells(element, order):
    """A polynomial of the cells' degree comes back only if every node is in its place."""
    is_flat = TYPES[element] < 71
    Path("box.btrace").write_text(BOX.format(
        dimension=2 if is_flat else 3, sides="" if is_flat else "front = -z\nback = z - 1",
        z=0 if is_flat else "z", order=order, element=element))
    result = run_json("solve", "box.btrace", "--vtu", "box.vtu")
    grid = read("box.vtu")
    pieces = 3 if element == "prism" else 1
    assert grid.GetNumberOfCells() == pieces * result["elements"] == len(meshio.read("box.vtu").cells[0])
    displacement = grid.GetPointData().GetArray("displacement")
    generator = random.Random(1)
    for index in range(min(grid.GetNumberOfCells(), 12)):
        cell = grid.GetCell(index)
        assert cell.GetCellType() == TYPES[element]
        point, weights = [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
        cell.EvaluateLocation(reference(0), [generator.uniform(0, 1 / 3) for _ in range(3)], point,
                              weights)
        value = sum(weight * displacement.GetComponent(cell.GetPointId(n), 0)
                    for n, weight in enumerate(weights))
        assert_close(value, ((1 + point[0] + 2 * point[1] + 3 * point[2]) / 10) ** order, 1e-7)


def check_orders(element):
    for order in 1, 2, 3, 5, 8:
        check_cells(element, order)


def test_fields():
    result = run_json("solve", problem("case3"), "--vtu", "a.vtu")
    data = read("a.vtu").GetPointData()
    for name, components in {"displacement": 3, "phi": 1, "von_mises": 1, "cauchy_stress": 9}.items():
        assert data.GetArray(name).GetNumberOfComponents() == components
    assert_close(data.GetArray("displacement").GetRange(-1)[1], result["max_displacement"], 0.02)
    assert_close(data.GetArray("von_mises").GetRange()[1], result["max_von_mises"], 0.02)


def filtered(algorithm, data):
    algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()


def size_of(data, name):
    sizes = filtered(vtkCellSizeFilter(), data).GetCellData().GetArray(name)
    return sum(abs(sizes.GetValue(n)) for n in range(sizes.GetNumberOfTuples()))


def test_filters():
    """What ParaView does with the default export of spheres of radius 0.8 to 1."""
    result = run_json("solve", problem("spheres"), "--vtu", "a.vtu", "--level", "0.87")
    grid = read("a.vtu")
    generator = random.Random(1)
    points, radii = vtkPoints(), [generator.uniform(0.805, 0.995) for _ in range(300)]
    for radius in radii:
        direction = [generator.gauss(0, 1) for _ in range(3)]
        points.InsertNextPoint([radius * x / math.hypot(*direction) for x in direction])
    cloud, probe = vtkPolyData(), vtkProbeFilter()
    cloud.SetPoints(points)
    probe.SetSourceData(grid)
    found = filtered(probe, cloud).GetPointData().GetArray("phi")
    for n, radius in enumerate(radii):
        assert_close(found.GetValue(n), radius, 5e-3)

    grid.GetPointData().SetActiveScalars("phi")
    contour, clip = vtkContourFilter(), vtkClipDataSet()
    contour.SetValue(0, 0.87)
    clip.SetValue(0.87)
    sphere = filtered(contour, grid)
    assert_close(size_of(sphere, "Area"), 4 * math.pi * 0.87**2, 0.01)
    assert_close(size_of(filtered(clip, grid), "Volume"), 4 / 3 * math.pi * (1 - 0.87**3), 0.01)
    assert_close(size_of(filtered(vtkWarpVector(), sphere), "Area") / size_of(sphere, "Area"),
                 result["levels"][0]["measure"] / (4 * math.pi * 0.87**2), 1e-3)


def test_level_sets_are_deformed():
    result = run_json("solve", problem("case1"), "--levels-vtu", "a.vtu", "--level", "0",
                      "--level", "0.1")
    mesh = meshio.read("a.vtu")
    phi = mesh.point_data["phi"]
    assert set(phi) == {0, 0.1} and len(mesh.points) == len(mesh.cells_dict["line"]) + 2
    length = sum(math.dist(mesh.points[a], mesh.points[b])
                 for a, b in mesh.cells_dict["line"] if abs(phi[a]) < 1e-9)
    assert_close(length, result["levels"][0]["measure"], 1e-4)
    run("solve", problem("case3"), *settings("mesh.tolerance=1e-2"), "--levels-vtu", "b.vtu",
        "--count", "3")
    assert len(set(meshio.read("b.vtu").point_data["phi"])) == 3
    assert read("b.vtu").GetCellType(0) == 5


def test_load_steps():
    Path("out").mkdir()
    run("solve", problem("case1"), "--pvd", 'out/R&D "<1>".pvd')
    steps = list(ElementTree.parse('out/R&D "<1>".pvd').iter("DataSet"))
    assert [round(float(step.get("timestep")), 9) for step in steps] == [k / 10 for k in range(1, 11)]
    stresses = [read("out/" + step.get("file")).GetPointData().GetArray("von_mises").GetRange()[1]
                for step in steps]
    assert stresses == sorted(set(stresses))


main(globals() | {f"test_{element}": functools.partial(check_orders, element) for element in TYPES})
