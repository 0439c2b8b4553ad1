"""Serve Python objects to other processes as late-bound COM objects, or reject their calls."""

import ctypes
import traceback
from functools import cache
from inspect import isroutine

import pythoncom
import winerror
from win32com.server.exception import COMException
from win32com.server.policy import DynamicPolicy
from win32com.server.util import NewEnum, unwrap, wrap

from tests.support.vba import MIXED, CellError, ComError

_ERROR_BASE = -2146828288
_SYS_WIN64 = 3
_PUT = pythoncom.DISPATCH_PROPERTYPUT | pythoncom.DISPATCH_PROPERTYPUTREF
# Properties whose arguments are optional. Here they are methods.
_CALLED_WHEN_READ = {"Address"}

faults = []
"""Tracebacks of the stand-in's own failures, such as a member that it lacks."""


def served(item):
    """A value as COM carries it. An object becomes an IDispatch."""
    if isinstance(item, CellError):
        return _ERROR_BASE + item
    if isinstance(item, tuple):
        return list(map(served, item))  # pywin32 takes a tuple for several results
    if item is None or item is MIXED:
        return None
    if isinstance(item, str | int | float):
        return item
    return wrap(_Dispatch(item), usePolicy=_Policy)


class _Policy(DynamicPolicy):
    """A caller can name a method's arguments only if it is given type information.

    An object offers that in `signatures`: the names of the arguments, by method.
    """

    def _wrap_(self, dispatch):
        super()._wrap_(dispatch)
        self._signatures = getattr(dispatch.target, "signatures", {})
        self._dyn_dispid_to_name_ |= dict(enumerate(self._signatures, 1))

    def _GetTypeInfoCount_(self):
        return int(bool(self._signatures))

    def _GetTypeInfo_(self, _index, _locale):
        if not self._signatures:
            raise COMException(scode=winerror.DISP_E_BADINDEX)
        return winerror.S_OK, _type_information(tuple(self._signatures.items()))


@cache
def _type_information(signatures):
    library = pythoncom.CreateTypeLib2(_SYS_WIN64, "never saved")
    described = library.CreateTypeInfo("StandIn", pythoncom.TKIND_DISPATCH)
    described.SetGuid(pythoncom.CreateGuid())
    variant = pythoncom.VT_VARIANT, 0, None
    for index, (name, arguments) in enumerate(signatures):
        method = pythoncom.FUNCDESC()
        method.memid, method.funckind = index + 1, pythoncom.FUNC_DISPATCH
        method.invkind, method.callconv = pythoncom.INVOKE_FUNC, 4  # stdcall
        method.args, method.rettype = (variant,) * len(arguments), variant
        described.AddFuncDesc(index, method)
        described.SetFuncAndParamNames(index, (name, *arguments))
    described.LayOut()
    return described.QueryInterface(pythoncom.IID_ITypeInfo)


class _Dispatch:
    def __init__(self, target):
        self.target = target

    def _dynamic_(self, name, _locale, flags, arguments):
        try:
            return self._invoke(name, flags, [_received(each) for each in arguments])
        except COMException:
            raise
        except ComError as error:
            raise COMException(str(error), _ERROR_BASE + 1004, "Microsoft Excel") from None
        except Exception as error:
            faults.append(traceback.format_exc())
            raise COMException(f"The stand-in failed: {error!r}", winerror.E_FAIL) from None

    def _invoke(self, name, flags, arguments):
        if name == "_NewEnum":
            return NewEnum([served(each) for each in self.target])
        if flags & _PUT:
            return setattr(self.target, name, arguments[-1])
        member = self.target if name == "_value_" else getattr(self.target, name)
        if isroutine(member) and not flags & pythoncom.DISPATCH_METHOD:
            if name not in _CALLED_WHEN_READ:
                # The caller then tries it as a method.
                raise COMException(scode=winerror.DISP_E_MEMBERNOTFOUND)
            return served(member())
        return served(member(*arguments) if arguments or isroutine(member) else member)


def _received(item):
    is_object = isinstance(item, pythoncom.TypeIIDs[pythoncom.IID_IDispatch])
    return unwrap(item).target if is_object else item


class MessageFilter:
    """COM's IMessageFilter, by which a busy Excel rejects calls. pywin32 does not offer it."""

    def __init__(self):
        self.to_reject = 0
        self.rejected = 0
        pointer, word = ctypes.c_void_p, ctypes.c_ulong

        def method(function, *types):
            return ctypes.WINFUNCTYPE(word, pointer, *types)(function)

        self._methods = [
            method(self._query_interface, pointer, ctypes.POINTER(pointer)),
            method(lambda _: 1),  # AddRef
            method(lambda _: 1),  # Release
            method(self._handle_incoming_call, word, pointer, word, pointer),
            method(lambda *_: 0xFFFFFFFF, pointer, word, word),  # RetryRejectedCall: give up
            method(lambda *_: 2, pointer, word, word),  # MessagePending: the default
        ]
        self._table = (pointer * 6)(*(ctypes.cast(each, pointer) for each in self._methods))
        self._object = pointer(ctypes.addressof(self._table))
        ctypes.oledll.ole32.CoRegisterMessageFilter(ctypes.byref(self._object), None)

    def remove(self):
        ctypes.oledll.ole32.CoRegisterMessageFilter(None, None)

    def _query_interface(self, this, _interface, found):
        found[0] = this
        return 0

    def _handle_incoming_call(self, *_):
        reject = self.to_reject > 0
        self.to_reject -= reject
        self.rejected += reject
        return int(reject)
