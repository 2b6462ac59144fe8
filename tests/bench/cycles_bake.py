"""Bake an export of mixlight's with Cycles, into the same UVs.

    blender -b --factory-startup -P cycles_bake.py -- EXPORT OUT SAMPLES SEED

OUT.pfm gets the lightmap, with -1 in the texels that Cycles leaves out, and OUT.json the seconds
spent on preparing and on sampling. The export has one model and one atlas, a mixed sun and a
uniform sky.
"""

import json
import math
import os
import sys
import time
from pathlib import Path
from typing import Any

import bpy
import numpy
from mathutils import Vector

numpy.bool = bool  # Blender 3.4's glTF importer uses an alias that NumPy 1.24 dropped.


def import_model(folder: Path) -> bpy.types.Object:
    """Select the model, with its place in the atlas as its active UVs."""
    bpy.ops.import_scene.gltf(
        filepath=str(folder / "scene.gltf"), import_pack_images=False
    )
    (model,) = (item for item in bpy.data.objects if item.type == "MESH")
    layer = model.data.uv_layers.active = model.data.uv_layers[1]
    uvs = numpy.empty((len(layer.data), 2), numpy.float32)
    layer.data.foreach_get("uv", uvs.ravel())
    uvs[:, 1] = 1 - uvs[:, 1]  # glTF counts from the top, and Blender from the bottom
    uvs[:] = uvs * list(model["lightmap_scale"]) + list(model["lightmap_offset"])
    uvs[:, 1] = 1 - uvs[:, 1]
    layer.data.foreach_set("uv", uvs.ravel())
    model.select_set(True)
    bpy.context.view_layer.objects.active = model
    return model


def prepare_material(material: bpy.types.Material, target: bpy.types.Image) -> None:
    """Leave the base colour on a plain diffuse closure, the cheapest that Cycles has."""
    tree = material.node_tree
    kinds = {node.type: node for node in tree.nodes}
    base = kinds["BSDF_PRINCIPLED"].inputs["Base Color"]
    matte = tree.nodes.new("ShaderNodeBsdfDiffuse")
    matte.inputs["Color"].default_value = base.default_value
    for link in base.links:
        tree.links.new(link.from_socket, matte.inputs["Color"])
    tree.links.new(matte.outputs[0], kinds["OUTPUT_MATERIAL"].inputs["Surface"])
    tree.nodes.active = tree.nodes.new("ShaderNodeTexImage")
    tree.nodes.active.image = target


def add_mixed_sun(spec: dict[str, Any]) -> None:
    """A lightmap holds only a mixed light's bounces, so a path's first point gets none."""
    sun = bpy.data.lights.new("sun", "SUN")
    sun.energy, sun.color, sun.angle = math.pi * spec["intensity"], spec["color"], 0
    sun.use_nodes = True
    nodes, links = sun.node_tree.nodes, sun.node_tree.links
    has_bounced = nodes.new("ShaderNodeMath")
    has_bounced.operation = "GREATER_THAN"
    has_bounced.inputs[1].default_value = 1.5
    links.new(
        nodes.new("ShaderNodeLightPath").outputs["Ray Depth"], has_bounced.inputs[0]
    )
    links.new(has_bounced.outputs[0], nodes["Emission"].inputs["Strength"])
    x, y, z = spec["direction"]
    holder = bpy.data.objects.new("sun", sun)
    holder.rotation_euler = Vector((-x, z, -y)).to_track_quat("Z", "Y").to_euler()
    bpy.context.collection.objects.link(holder)


def set_up_cycles(spec: dict[str, Any], seed: int) -> None:
    scene = bpy.context.scene
    scene.world = bpy.data.worlds.new("sky")
    scene.world.use_nodes = True
    sky = scene.world.node_tree.nodes["Background"]
    sky.inputs["Color"].default_value = (*spec["lighting"]["ambient"], 1)
    scene.render.engine = "CYCLES"
    scene.render.threads_mode = "FIXED"
    scene.render.threads = len(os.sched_getaffinity(0))
    cycles = scene.cycles
    cycles.seed = seed
    cycles.max_bounces = cycles.diffuse_bounces = spec["bake"]["bounces"]
    cycles.use_denoising = False
    cycles.sample_clamp_indirect = 0
    cycles.debug_use_spatial_splits = True


def bake(samples: int) -> float:
    cycles = bpy.context.scene.cycles
    cycles.samples = samples
    # Most texels are hidden or under open sky. The limits scale, so that more samples converge.
    cycles.use_adaptive_sampling = True
    cycles.adaptive_min_samples = max(samples // 8, 16)
    cycles.adaptive_threshold = 0.01 * math.sqrt(128 / samples)
    start = time.perf_counter()
    bpy.ops.object.bake(
        type="DIFFUSE", pass_filter={"DIRECT", "INDIRECT"}, margin=0, use_clear=False
    )
    return time.perf_counter() - start


def time_preparation(model: bpy.types.Object) -> float:
    """The least that a bake takes: one sample, no images to decode, and the quicker BVH build."""
    for material in model.data.materials:
        tree = material.node_tree
        for link in list(tree.links):
            if link.to_node.type == "BSDF_DIFFUSE":
                tree.links.remove(link)
    bpy.context.scene.cycles.debug_use_spatial_splits = False
    return bake(1)


def main() -> None:
    export, out, samples, seed = sys.argv[sys.argv.index("--") + 1 :]
    folder = Path(export).resolve()
    spec = json.loads((folder / "scene.json").read_text())
    bpy.ops.wm.read_factory_settings(use_empty=True)
    width, height = bpy.data.images.load(str(folder / "lightmap-0.exr")).size
    target = bpy.data.images.new("lightmap", width, height, float_buffer=True)
    pixels = numpy.full((width * height, 4), -1, numpy.float32)
    target.pixels.foreach_set(pixels.ravel())
    model = import_model(folder)
    for material in model.data.materials:
        prepare_material(material, target)
    add_mixed_sun(spec["lights"][0])
    set_up_cycles(spec, int(seed))

    # Every bake loads the textures and builds the BVH again. One of a single sample times that.
    setup = bake(1)
    sampling = bake(int(samples)) - setup
    target.pixels.foreach_get(pixels.ravel())
    header = f"PF\n{width} {height}\n-1.0\n".encode()
    Path(f"{out}.pfm").write_bytes(header + pixels[:, :3].astype("<f4").tobytes())
    times = {"preparing": time_preparation(model), "sampling": sampling}
    Path(f"{out}.json").write_text(json.dumps(times))


main()
