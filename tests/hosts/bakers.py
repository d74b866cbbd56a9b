"""Godot's and Bakery's formulas, and the error of shaded light, apart from the product's own."""
import numpy as np

from hostlib import SAMPLES, read_image

BAKES = SAMPLES / "directional"
YZX = [1, 2, 0]


def sphere(count):
    z = 1 - (2 * np.arange(count) + 1) / count
    angle, radius = 2.39996 * np.arange(count), np.sqrt(1 - z * z)
    return np.stack([radius * np.cos(angle), radius * np.sin(angle), z], 1).astype("f4")


def slices_of(path, pages=1):
    """L0 and the three L1 images, each with its pages stacked."""
    stack = read_image(path)[0][..., :3]
    by_page = stack.reshape(pages, 4, -1, *stack.shape[1:])
    return by_page.swapaxes(0, 1).reshape(4, -1, *stack.shape[1:])


def lean_of(l1, normal):
    """`normal` is one vector or an image of them, in the order of the three images."""
    return sum(l1[k] * normal[..., k, None] for k in range(3))


def godot_packed(slices, normal):
    return slices[0] * (1 + 4 * lean_of(2 * slices[1:] - 1, normal[..., YZX]))


def godot_signed(slices, normal):
    return 0.282095 * slices[0] + 0.32573 * lean_of(slices[1:], normal[..., YZX])


def bakery(images, normal):
    """SH from four images, or MonoSH from two."""
    l1 = np.asarray(images[1:]) if len(images) == 4 else np.moveaxis(images[1], -1, 0)[..., None]
    return images[0] * (1 + 2 * lean_of(2 * l1 - 1, normal))


def shown(light, exposure):
    mapped = np.maximum(light, 0) / (np.maximum(light, 0) + np.float32(exposure))
    return np.where(mapped <= 0.0031308, 12.92 * mapped, 1.055 * mapped ** (1 / 2.4) - 0.055)


def shaded_error(source, decoded, count=16):
    """The display error over all normals. Each argument gives the light for a normal."""
    lights = [np.stack([shade(normal) for normal in sphere(count)]) for shade in (source, decoded)]
    return np.mean([np.sqrt(((shown(lights[0], exposure) - shown(lights[1], exposure)) ** 2)
                            .sum(-1).mean()) for exposure in (2.2, 1, 0.22)])
