"""The built-in statements."""

MODULES = (
    "paper.class_table",
    "paper.embedding",
    "paper.greedy",
    "paper.without_genders",
    "paper.kann",
    "paper.hardness",
    "ours.class_table",
    "ours.stable_sets",
    "ours.repairs",
    "ours.random_marriages",
    "ours.fractional",
    "ours.submarriages",
    "literature",
)
"""In the order of the ledger."""

SECTIONS = {
    "paper": "Ostrovsky and Rosenbaum",
    "ours": "This project",
    "literature": "The wider literature",
}
