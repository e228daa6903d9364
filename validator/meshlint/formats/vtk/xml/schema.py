"""The schema of VTK XML, the rules that it gives rise to, and those of `format.toml`."""

from meshlint.declared.rules import built_in_rules
from meshlint.formats.vtk.xml import ROOT
from meshlint.xml.xsd.rules import schema_rules
from meshlint.xml.xsd.schema import Schema, shipped

DECLARED = built_in_rules(__file__)
SCHEMA = Schema(
    shipped("vtk.xsd"),
    ROOT,
    schema_rules(
        "vtk",
        unknown_element=("VTK skips it, so all that it holds vanishes.", "<Pointdata>", "<PointData>"),
        unknown_attribute=(
            "VTK skips any that it does not know, so only one that is nearly a known name is reported.",
            '<ImageData WholeExtent="0 4 0 1 0 0" spacing="1 1 1">',
            '<ImageData WholeExtent="0 4 0 1 0 0" Spacing="1 1 1">',
        ),
        missing_element=("VTK refuses the file.", "<VTKFile></VTKFile>", "<VTKFile><PolyData/></VTKFile>"),
        misplaced_element=(
            "Of two like elements VTK silently uses only one.",
            "<PointData>...</PointData><PointData>...</PointData>",
            "<PointData>...</PointData>",
        ),
        missing_attribute=(
            "VTK refuses the file.",
            '<Piece NumberOfPoints="5">',
            '<Piece NumberOfPoints="5" NumberOfCells="2">',
        ),
        invalid_value=(
            "VTK refuses the file, or silently takes a default.",
            '<DataArray type="double" Name="heat">20.5 21</DataArray>',
            '<DataArray type="Float32" Name="heat">20.5 21</DataArray>',
        ),
        stray_text=(
            "VTK skips it, so numbers outside a `DataArray` are lost.",
            "<Points>0 0 0</Points>",
            '<Points><DataArray type="Float32" NumberOfComponents="3">0 0 0</DataArray></Points>',
        ),
        lenient=("unknown-element", "unknown-attribute", "stray-text"),
    ),
    is_shipped=True,
    namespaces="ignore",
)
