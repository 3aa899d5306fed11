"""The words of headings, in English, German, Russian, Ukrainian, French, Spanish and Italian."""

from exports.readers.tables.units import fold


def _words(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


SUMMARIES = _words(
    "max min maximum minimum peak total totals sum mean average avg median count range std stdev duration summe "
    "gesamt mittel mittelwert итого всего сумма среднее макс мин максимум минимум разом всього сума середнє somme "
    "moyenne suma promedio media totale"
)
# What a column holds. Of several such words in one heading, the first decides.
_ROLES = {
    "x": "x х",
    "y": "y у",
    "angle": "pa angle angles ang theta phi alpha θ φ α угол кут winkel drehwinkel nockenwinkel kurbelwinkel ángulo "
    "angulo angolo",
    "radius": "pr radius radii r rho ρ радиус радіус rayon radio raggio",
    "diameter": "diameter dia diam ø durchmesser диаметр діаметр diamètre diámetro diametro",
    "lift": "lift lifts s displacement travel rise подъем ход перемещение підйом хід переміщення hub ventilhub "
    "nockenhub erhebung levée levee alzada levantamiento alzata",
    "compression": "compression deflection deformation сжатие деформация стиснення деформація stauchung weg "
    "écrasement compresión compressione",
    "force": "force forces load f fx fy fх fу сила усилие нагрузка зусилля навантаження kraft last charge fuerza carga "
    "forza carico",
    "level": "level levels уровень рівень niveau nivel livello",
}
ROLES = {word: role for role, words in _ROLES.items() for word in _words(words)}
FORCES = _words(_ROLES["force"])
VALVES = _words("valve ventil ventilhub клапан клапана soupape válvula valvula valvola")
EXHAUSTS = _words("exhaust exh ex auslass выпуск выпускной випуск échappement echappement escape scarico")
# These two say less than a role does: "intake angle" is an angle.
LOBES = VALVES | EXHAUSTS
LOBES |= _words("intake inlet int lobe tappet lifter einlass впуск впускной admission admisión admision aspirazione")
READINGS = _words(
    "reading readings dial indicator gauge gage dti messuhr ablesung anzeige индикатор показание показания індикатор "
    "покази lecture comparateur lectura comparador lettura comparatore"
)
# With one of these a column holds nothing that is ever asked for: "lift velocity", "pressure angle".
UNWANTED = _words(
    "velocity vel speed acceleration accel acc jerk torque moment time pressure stress temperature temp deviation dev "
    "increment increments incr zuwachs приращение приріст "
    "error tolerance tol curvature slope delta diff area geschwindigkeit beschleunigung ruck drehmoment zeit скорость "
    "ускорение рывок момент время давления отклонение швидкість прискорення час vitesse accélération temps velocidad "
    "aceleración tiempo velocità accelerazione tempo"
)
COUNTERS = _words("n no nr num number index idx id row step steps stitch point pt шаг номер крок стежок schritt punkt")
CRANKS = _words(
    "crank crankshaft crankangle ca cad kw kurbel kurbelwinkel kurbelwelle kurbelwellenwinkel пкв кв коленвал "
    "коленвала коленчатого колінвала колінчастого vilebrequin cigüeñal manovella atdc btdc"
)
ENGINES = _words("engine motor двигателя двигуна moteur motore")
MAIN_SHAFTS = _words("main mainshaft hauptwelle handwheel главного головного")
CAMS = _words(
    "cam camshaft nw nocken nockenwinkel nockenwelle кулачка кулачок распредвала розподвала came cames leva levas camma"
)
OPENINGS = _words(
    "open opens opening opened rise rising ivo evo öffnet öffnen öffnung auflauf открытие открытия открывается "
    "відкриття ouverture ouvre apertura abre apre"
)
CLOSINGS = _words(
    "close closes closing closed fall falling return ivc evc schließt schließen schließung ablauf закрытие закрытия "
    "закрывается закриття fermeture ferme cierre cierra chiusura chiude"
)
FOLLOWERS = _words(
    "follower tappet lifter roller stößel rolle rollen толкателя толкатель ролика штовхача poussoir galet seguidor "
    "rodillo punteria rullo"
)
CENTRES = _words("centre center mitte mittelpunkt центр центра centro")
PITCHES = _words(
    "pitch mittelpunktsbahn rollenmittelpunkt центровой центрового теоретический теоретического primitif primitiva "
    "primitivo"
)
SWINGS = _words("swing rocker schwenkwinkel ausschlag качание качания хитання oscillation oscilación oscillazione")
AXES = dict.fromkeys(_words("x fx х fх horizontal"), 0) | dict.fromkeys(_words("y fy у fу vertical"), 1)
# What may stand in brackets, or last in a heading, and is no unit.
_REMARKS = _words(
    "measured meas actual act nominal nom raw corrected smoothed net gross new old worn left right front rear upper "
    "lower inner outer top bottom cw ccw abs absolute rel relative polar radial axial normal follower roller needle "
    "foot feed cloth fabric spring working work cyl cylinder no nr run test trial sample value values data axis coord "
    "coordinate pos position profile surface shaft rotation "
    "of the at from per with without lash mark tdc bdc bbdc abdc a b c d i z ist soll gemessen "
    "толкателя кулачка поворота вала ткани иглы штовхача повороту"
)
NO_UNITS = _REMARKS | OPENINGS | CLOSINGS | LOBES | READINGS | CRANKS | MAIN_SHAFTS | CAMS | SUMMARIES | {*ROLES, *AXES}
