"""Any text as LaTeX that pdflatex sets without a package."""

import re
import unicodedata
import warnings

from sparsedep.render.text import named, pieces


def _commands(pairs: str) -> dict[str, str]:
    """Read a list in which each character is followed by the name of its command."""
    return {pair[0]: "\\" + pair[1:] for pair in pairs.split()}


MATHEMATICAL = _commands(
    """
    αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda
    μmu νnu ξxi πpi ϖvarpi ρrho ϱvarrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega
    ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega ∆Delta
    ±pm ∓mp ×times ÷div ·cdot ⋅cdot ∘circ •bullet ∗ast ⋆star ⊕oplus ⊗otimes ∧wedge ∨vee ∩cap ∪cup
    ≤le ≥ge ⩽le ⩾ge ≠ne ≈approx ∼sim ≃simeq ≅cong ≍asymp ≡equiv ∝propto ≪ll ≫gg ≺prec ≻succ ⊥perp
    ∣mid ∥parallel ‖Vert ∈in ∉notin ∋ni ⊂subset ⊃supset ⊆subseteq ⊇supseteq ∖setminus ∅emptyset
    →to ←gets ↔leftrightarrow ⇒Rightarrow ⇐Leftarrow ⇔Leftrightarrow ↑uparrow ↓downarrow ↦mapsto
    ∞infty ∂partial ∇nabla √surd ∑sum ∏prod ∫int ∀forall ∃exists ¬neg ℓell ℏhbar ℵaleph
    ⌊lfloor ⌋rfloor ⌈lceil ⌉rceil ⟨langle ⟩rangle †dagger ‡ddagger ⋯cdots △triangle ◇diamond
    """
) | {"−": "-", "ο": "o", "′": "{}'", "°": r"{}^\circ", "<": "<", ">": ">", "|": "|"}
LETTERS = _commands("ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi …dots §S ¶P £pounds ©copyright")
# The default fonts lack these, so they come from LaTeX's European ones.
EUROPEAN = _commands("þth ÞTH ðdh ÐDH đdj ĐDJ ŋng «guillemotleft »guillemotright „quotedblbase")
TEXTUAL = {
    **{char: "\\" + char for char in "%&$#{}"},
    # From the typewriter font, which has a real glyph for each in every font encoding.
    **{char: rf"\texttt{{\char{ord(char)}}}" for char in '_^~\\"'},
    **{char: f"{{{command}}}" for char, command in LETTERS.items()},
    **{char: rf"\UseTextSymbol{{T1}}{{{command}}}" for char, command in EUROPEAN.items()},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ‐⁄", "ABEZHIKMNOPTX-/", strict=True)),
    **{"–": "--{}", "—": "---{}", "‘": "{`}", "’": "{'}", "“": "{``}", "”": "{''}", "`": r"\`{}"},
    **{"¡": "!`", "¿": "?`", "\N{NO-BREAK SPACE}": "~", "\n": " ", "\t": " "},
    **{char: char for char in "€¥¢®™‰"},  # LaTeX knows these by itself
}
ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
MATHEMATICAL_ACCENTS = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0307": "dot"}
# How LaTeX by itself can set the commonest commands of amsmath and amssymb, whose fonts it has.
STAND_INS = {
    r"\\text(?![a-zA-Z])": r"\\textrm",
    r"\\mathbb *(\{\w*\}|\w)": r"{\\mbox{\\usefont{U}{msb}{m}{n}\1}}",
    r"\\lesssim": r"\\mathrel{\\mbox{\\usefont{U}{msa}{m}{n}\\char46}}",
    r"\\gtrsim": r"\\mathrel{\\mbox{\\usefont{U}{msa}{m}{n}\\char38}}",
}
COMMAND = re.compile(r"\\[a-zA-Z]+")
CLUSTER = re.compile(".[\u0300-\u036f]*", re.S)  # a character with its accents


def escaped(text: str) -> str:
    """Escape `text`, so that LaTeX prints it as typed, and sets its mathematics."""
    parts = (_formula(part) if math else _plain(part) for part, math in pieces(text))
    return "".join(parts)


def is_known(char: str) -> bool:
    """Tell whether pdflatex can set a character."""
    return char in ACCENTS or _character(char) is not None


def _plain(text: str) -> str:
    parts = [_character(each) or _unknown(each) for each in CLUSTER.findall(text)]
    return re.sub("(?<=-)\0(?=-)", "{}", "\0".join(parts)).replace("\0", "")  # -- is no dash


def _formula(typed: str) -> str:
    """Write a formula that cannot stop LaTeX, whichever of its commands the document lacks."""
    text = re.sub(
        r"[^\x00-\x7f]",
        lambda m: MATHEMATICAL[m[0]] + " " if m[0] in MATHEMATICAL else rf"\mbox{{{_plain(m[0])}}}",
        re.sub(r"(?<!\\)[%#&]", r"\\\g<0>", typed),
    )
    plainer = text
    for pattern, stand_in in STAND_INS.items():
        plainer = re.sub(pattern, stand_in, plainer)
    kept, commands = COMMAND.findall(plainer), set(COMMAND.findall(typed))
    for name in sorted(commands - {*MATHEMATICAL.values()}, key=lambda c: (c in kept, c)):
        warning = rf"\PackageWarning{{sparsedep}}{{load the package that defines {name[1:]}}}"
        other = warning + _plain(typed) if name in kept else plainer
        text = rf"\ifdefined{name}{text}\else{other}\fi{{}}"
    return text


def _character(cluster: str) -> str | None:
    """Write one character with its accents, or give None if pdflatex has no way to set it."""
    if cluster in MATHEMATICAL:
        return f"${MATHEMATICAL[cluster]}$"
    if cluster in TEXTUAL or (cluster.isascii() and cluster.isprintable()):
        return TEXTUAL.get(cluster, cluster)
    *base, accent = list(unicodedata.normalize("NFD", cluster))
    if (letter := "".join(base)) in MATHEMATICAL and accent in MATHEMATICAL_ACCENTS:
        return rf"$\{MATHEMATICAL_ACCENTS[accent]}{{{MATHEMATICAL[letter]}}}$"
    if base and letter.isascii() and letter.isalpha():
        if accent == "\N{COMBINING OGONEK}":
            return rf"\UseTextAccent{{T1}}{{\k}}{{{letter}}}"
        return rf"\{ACCENTS[accent]}{{{letter}}}" if accent in ACCENTS else None
    # Unicode says of many a character that it is a raised, lowered or joined form of others.
    form, simpler = unicodedata.decomposition(cluster[0]), unicodedata.normalize("NFKC", cluster)
    parts = [_character(char) for char in simpler] if simpler != cluster else [None]
    if None in parts or form.startswith("<font>"):
        return None
    command = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}.get(form.split(" ")[0])
    return f"{command or ''}{{{''.join(filter(None, parts))}}}"


def _unknown(cluster: str) -> str:
    """Let pdflatex print the character's number, and leave the character to other engines."""
    warnings.warn(
        f"pdflatex cannot set {named(cluster)}, and prints its number instead. Change the text, "
        "or compile with lualatex or xelatex and a font that has it.",
        stacklevel=1,
    )
    numbers = "".join(f"[U+{ord(char):04X}]" for char in cluster)
    return (
        rf"\ifdefined\Umathchar {cluster}\else{numbers}\fi{{}}"
        if cluster.isprintable()
        else numbers
    )
