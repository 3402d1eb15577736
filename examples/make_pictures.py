"""Draw the pictures of the README and the manual: `python examples/make_pictures.py`."""

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

import histeq

EXAMPLES = Path(__file__).parent
PICTURES = EXAMPLES.parent / "docs" / "pictures"
WIDTH, CHART_HEIGHT, GAP = 440, 56, 8


def panel(caption: str, image: np.ndarray) -> Image.Image:
    """Return an image above its caption and its histogram of luma."""
    height = image.shape[0] * WIDTH // image.shape[1]
    sheet = Image.new("RGB", (WIDTH, height + CHART_HEIGHT))
    sheet.paste(Image.fromarray(image).resize((WIDTH, height), Image.Resampling.LANCZOS))
    chart = Image.fromarray(histeq.histogram(image, color="luma", bins=64).picture() // 3)
    sheet.paste(chart.resize((WIDTH, CHART_HEIGHT - 4), Image.Resampling.BOX), (0, height + 4))
    font = ImageFont.load_default(15)
    ImageDraw.Draw(sheet).text((WIDTH - 6, height + 6), caption, "white", font, anchor="ra")
    return sheet


def draw(name: str, images: dict[str, np.ndarray]) -> None:
    """Save captioned images side by side."""
    panels = [panel(caption, image) for caption, image in images.items()]
    size = len(panels) * (WIDTH + GAP) - GAP, max(each.height for each in panels)
    sheet = Image.new("RGB", size, "white")
    for index, each in enumerate(panels):
        sheet.paste(each, (index * (WIDTH + GAP), 0))
    PICTURES.mkdir(exist_ok=True)
    sheet.save(PICTURES / f"{name}.jpg", quality=88)


def compare(name: str, before: np.ndarray, *calls: tuple[str, np.ndarray]) -> None:
    """Save an image beside what each captioned call made of it."""
    draw(name, {"before": before, **dict(calls)})


rocket, coffee, cat, cell = (
    histeq.read(EXAMPLES / name) for name in ("rocket.jpg", "coffee.jpg", "cat.jpg", "cell.png")
)
faded_cat = histeq.stretch(cat, (0, 255), (90, 200))
pale_coffee = histeq.gamma(coffee, 0.45)
edges = histeq.edge_mask(cell)

compare("equalize", rocket, ("equalize, clip_limit=2", histeq.equalize(rocket, clip_limit=2)))
compare(
    "local",
    rocket,
    ("clahe", histeq.clahe(rocket)),
    ("equalize_local, 127, clip_limit=3", histeq.equalize_local(rocket, 127, clip_limit=3)),
)
compare(
    "lines",
    faded_cat,
    ("stretch", histeq.stretch(faded_cat)),
    ("piecewise", histeq.piecewise(faded_cat, [(110, 40), (170, 190)])),
)
compare(
    "shadows",
    rocket,
    ("gamma, 0.6", histeq.gamma(rocket, 0.6)),
    ("log_enhance", histeq.log_enhance(rocket)),
)
compare("highlights", pale_coffee, ("exp_enhance", histeq.exp_enhance(pale_coffee)))
compare("match", cat, ("reference", coffee), ("match", histeq.match(cat, coffee)))
compare(
    "transfer",
    coffee,
    ("transfer_color, from the cat", histeq.transfer_color(coffee, cat)),
    ("keep_detail=1", histeq.transfer_color(coffee, cat, keep_detail=1)),
)
compare(
    "edges",
    cell,
    ("equalize", histeq.equalize(cell)),
    ("with edge_mask", histeq.equalize(cell, mask=edges, strength=edges)),
)
compare(
    "thresholds",
    cell,
    ("threshold", histeq.threshold(cell)),
    ("segment, 4 classes", histeq.segment(cell, 4) * 85),
)

curve = histeq.fit.equalize(rocket, clip_limit=2)
sheet = histeq.plot.compare(rocket, curve(rocket), curve)
sheet.savefig(PICTURES / "sheet.jpg", pil_kwargs={"quality": 88})
