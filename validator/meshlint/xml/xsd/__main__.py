"""Renews the stored plans of the shipped schemas: `python -m meshlint.xml.xsd`."""

from meshlint.xml.xsd.compiled import CompiledSchema
from meshlint.xml.xsd.schema import shipped

if __name__ == "__main__":
    for path in shipped("").glob("*.xsd"):
        path.with_suffix(".plan.json").write_bytes(CompiledSchema(path, shipped=True).plan_to_store().encode())
