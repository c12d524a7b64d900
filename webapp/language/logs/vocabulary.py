"""The words that logs are written in: English, Spanish, Portuguese and Italian."""

import re
import unicodedata
from functools import lru_cache

from ..errors import nearest


def _index(groups: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, words in groups.items() for word in words.split()}


KEYWORDS = _index(
    {
        "begin": "start starts started begin begins bot inicio inicia iniciar iniciada comienzo "
        "comienza comenzar empieza comeco inizio inizia",
        "commit": "commit commits committed confirmar confirma confirmada confirmacion confirmacao "
        "comprometida efetivar efetiva efetivada consolidar consolidada conferma",
        "abort": "abort aborts aborted rollback abortar aborta abortada aborto cancelar annulla",
        "end": "end ends ended eot fin fim fine finalizar",
        "read": "read reads leer lee lectura ler leitura leggi lettura",
        "write": "write writes wrote update updates updated upd modify modifies escribir escribe "
        "escritura actualizar actualiza actualizacion escrever escreve escrita gravar grava "
        "atualizar atualiza atualizacao scrivi scrive scrittura modifica aggiorna aggiornamento",
        "insert": "insert inserts insertar inserta insercion inserir insere insercao inserisci "
        "inserimento",
        "delete": "delete deletes borrar borra eliminar excluir remover exclusao cancella "
        "cancellazione",
        "checkpoint": "checkpoint ckpt chkpt chkp ckp checkp chk ck cp revision",
        "dump": "dump backup volcado",
        "clr": "clr compensation compensacion compensacao redo-only",
        "crash": "crash crashes crashed failure fails fallo falla caida falha queda guasto",
    }
)
LETTERS = _index(
    {"begin": "b s", "commit": "c", "abort": "a", "write": "u w", "insert": "i", "delete": "d"}
    | {"read": "r"}
)
# Words that a record may hold and that say nothing.
FILLERS = _index(
    {
        "": "transaction txn xact trans transaccion transacao transazione item page pagina record "
        "to on of for by from with the and de del da do di y type value "
        "quiescent nonquiescent non fuzzy sharp active activo ativo"
    }
)
NOTHING = {"-", "--", "null", "nil", "none", "nulo", "⊥", "∅", "_", "/", "n/a"}
MEDIA_WORDS = {"disk", "media", "device", "disco", "dispositivo", "midia", "medio"}
RESTART_WORDS = {"restart", "restarts", "reinicio", "riavvio"}
MARKER_WORDS = {
    *MEDIA_WORDS,
    *RESTART_WORDS,
    *_index({"": "system sistema first second third here aqui qui occurs happens now a at log"}),
    *_index({"": "power point ocurre ocorre 1st 2nd"}),
}
# A name before a value, as in `prevLSN=10`, or above a column.
LABELS = _index(
    {
        "lsn": "lsn",
        "prev": "prev prevlsn previouslsn previous lastlsn pant",
        "undo_next": "undonext undonextlsn undonxtlsn undonxt nextundo nextundolsn nextlsn",
        "undoes": "undo undoes undoing undonelsn",
        "old": "old oldvalue before beforeimage bfim antes anterior viejo antigo iman prima "
        "valoranterior valorantigo valorviejo bs",
        "new": "new newvalue after afterimage afim depois despues nuevo novo imdp dopo valornuevo "
        "valornovo as",
    }
)
COLUMNS = LABELS | _index(
    {
        "lsn": "# n no num nr step paso passo seq line linea linha",
        "time": "time tempo tiempo hora timestamp",
        "txn": "tid xid txn txnid tx txid xact xactid trans transid tranid transaction "
        "transactionid transaccion transacao transazione",
        "type": "type op operation action tipo operacion operacao operazione accion acao",
        "item": "item page pageid pid object objeto oggetto pagina element elemento dato dataitem",
        "value": "value valor valore",
        "record": "record records log logrecord entry logentry registro registros contents "
        "description transactioninfo info",
        "ignored": "next pprox nextptr length len offset comment comments note notes comentario "
        "otherinformation",
    }
)

_TXN = re.compile(r"(?i:t|tx|txn|tr|trans)_?[0-9]+[a-z']?|T[abcijkxyz]")
_GLUED = re.compile(r"(start|begin|end)(ckpt|chkpt|checkpoint|transaction|dump)")
_PHRASE = re.compile(
    r"\b(?:(?:punto|ponto) d[ei] (?:control[eo]?|controllo|verifica\w{3,4}|revisi.n)"
    r"|check point)\b",
    re.IGNORECASE,
)
_SUGGESTED = ("start", "begin", "commit", "abort", "write", "update", "insert", "delete", "read")
_SUGGESTED_TOO = ("checkpoint", "ckpt", "end", "start_transaction", "write_item", "read_item")


@lru_cache(4096)
def fold(word: str) -> str:
    """Lower case, with no accents."""
    letters = unicodedata.normalize("NFD", word.lower())
    return "".join(char for char in letters if not unicodedata.combining(char))


def join_phrases(text: str) -> str:
    return _PHRASE.sub("checkpoint", text)


def meanings(word: str) -> tuple[str, ...]:
    """What a keyword says. `begin_checkpoint` says two things, and a name says none."""
    return _meanings(word) if len(word) <= 40 else ()


@lru_cache(4096)
def _meanings(word: str) -> tuple[str, ...]:
    key = fold(word).strip("!.*")
    if key in KEYWORDS:
        return (KEYWORDS[key],)
    glued = _GLUED.fullmatch(key)
    parts = glued.groups() if glued else re.split(r"[-_]", key)
    if all(part in KEYWORDS or part in FILLERS for part in parts):
        return tuple(KEYWORDS[part] for part in parts if part in KEYWORDS)
    return ()


def label_key(word: str) -> str:
    return re.sub(r"[\s_.\-°º]", "", fold(word[:40]))


def is_txn(word: str) -> bool:
    """Whether the word can hardly be anything but a transaction."""
    return _TXN.fullmatch(word) is not None


def may_be_txn(word: str) -> bool:
    return is_txn(word) or re.fullmatch(r"[A-Za-z]|[A-Za-z]{0,2}[0-9]+", word) is not None


def misspelt(word: str) -> str | None:
    """The keyword that this word nearly is."""
    if not 3 <= len(word) <= 20 or not re.fullmatch(r"[^\W\d]+", word) or meanings(word):
        return None
    return _nearest(word)


@lru_cache(1024)
def _nearest(word: str) -> str | None:
    guess = nearest(fold(word), (*_SUGGESTED, *_SUGGESTED_TOO), 0.75)
    return guess.upper() if guess and word.isupper() else guess
