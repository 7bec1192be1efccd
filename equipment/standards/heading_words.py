"""The words of certificates' headings in English, German, French and Spanish, by their part.

They are in small letters and without accents. Endings and German compounds need no entry.
"""

from functools import lru_cache

_PARTS = {
    # Whose figure it is.
    "reference": "reference ref true certified conventional conv referenz bezug richtig wahr "
    "konventionell vrai conventionnel conventionnelle referencia verdader convencional",
    "standard": "standard std master applied calibrator normal angelegt etalon applique patron "
    "aplicad",
    "actual": "actual reel reelle real tatsachlich",
    "item": "uut dut iut uuc eut prufling pruefling kalibriergegenstand ibc",
    "device": "instrument item device gauge gage meter thermometer test gerat geraet pruf "
    "appareil thermometre equipo termometro",
    "probe": "probe sensor fuhler sonde capteur sonda",
    # What kind of figure.
    "reading": "reading rdg read indication indicated display displayed shown observed anzeige "
    "angezeigt ablesung ablese lecture lu lue indique affiche affichage lectura indicacion "
    "indicad leid",
    "measured": "measured measurement measuring measure mess messung gemessen ist mesure medid "
    "medicion",
    "nominal": "nominal nom set setting target nenn soll einstell consigne consigna",
    "point": "point punkt punto",
    "value": "value val wert valeur valor",
    "correction": "correction corr korrektion korrektur correccion",
    "error": "error err fehler messabweichung anzeigeabweichung erreur",
    "deviation": "deviation dev difference diff offset bias abweichung abmass differenz ecart "
    "desviacion diferencia",
    "U": "u unc uncert uncertainty unsicherheit mu incertitude incertidumbre",
    "k": "k",
    "dof": "dof ν νeff veff freiheitsgrad",
    "relative": "relative rel relativ relatif",
    "temperature": "temperature temp t t90 temperatur",
    "resistance": "resistance r widerstand resistencia",
    "frequency": "frequency freq frequenz frequence frecuencia",
    "quantity": "pressure mass weight load length size voltage current force torque humidity "
    "volume flow druck masse gewicht last lange spannung strom kraft drehmoment feuchte pression "
    "poids charge longueur tension courant couple humidite presion masa peso carga longitud "
    "corriente fuerza humedad",
    # At which stage.
    "found": "found before received vor vorher avant antes",
    "left": "left after returned nach nachher apres despues",
    # Beside the figures.
    "channel": "channel ch marking piece kanal kennzeichnung voie marquage canal marca",
    "function": "function mode parameter funktion fonction funcion",
    "range": "range bereich gamme calibre plage rango alcance",
    "span": "span fs fsd endwert spanne echelle escala",
    "conditions": "condition bedingung condicion",
    "unit": "unit uom einheit unite unidad",
    "number": "no nr n number nummer numero id step pos index row",
    "unneeded": "tolerance tol limit mpe permissible allowed spec specification tur resolution "
    "density class serial toleranz grenze zulassig auflosung dichte klasse emt tolerancia emp",
    "filler": "as of the in at from mean average avg expanded absolute abs adjustment calibration "
    "cal ppm minus der des vom v am mittel erweitert justage justierung kalibrier wage de du "
    "d l la le en moyen moyenne elargi ajustage reglage etalonnage justesse del el medio media "
    "promedio expandid ajuste calibracion",
}
PHRASES = {
    "(unit|device|instrument|item|equipment) under (test|calibration)": "uut",
    "(instrumento|equipo) bajo (calibracion|prueba)|(instrument|appareil) a etalonner": "uut",
    "(coverage|k) factor|(erweiterungs|k )faktor|facteur d elargissement|factor de cobertura": "k",
    "(effective )?degrees of freedom|degres de liberte|grados de libertad": "dof",
    "ecart type|desviacion (estandar|tipica)": "standard deviation",
    "conventional (mass )?correction": "correction",
    "full scale": "fs",
}
_WORDS = {word: part for part, words in _PARTS.items() for word in words.split()}
_ENDINGS = ("s", "e", "es", "er", "en", "a", "as", "o", "os")
_LONGEST = 40


@lru_cache(maxsize=5000)
def parts_of(word: str) -> tuple[str, ...]:
    """
    >>> parts_of("bezugswert"), parts_of("indiquee"), parts_of("ambient")
    (('reference', 'value'), ('reading',), ('unknown',))
    """
    if word in _WORDS:
        return (_WORDS[word],)
    for cut in range(len(word) - 1, 2, -1) if len(word) <= _LONGEST else ():
        if first := _WORDS.get(word[:cut]):
            rest = word[cut:]
            if rest in _ENDINGS:
                return (first,)
            for tail in (rest, rest.removeprefix("s")):
                if len(tail) > 2 and "unknown" not in parts_of(tail):
                    return (first, *parts_of(tail))
    return ("unknown",)
