"""The paper's objects: dual polyhedron, bounding and value functions, regions, frontier."""
