/* Calls from C into script. */
#include "arguments.h"

txCallback steadyioCallbackOf(txMachine *the, const txSlot *object, txID id)
{
	const txSlot *method;
	if (object->kind != XS_REFERENCE_KIND || (object->value.reference->flag & XS_EXOTIC_FLAG))
		return C_NULL;
	method = mxBehaviorGetProperty(the, object->value.reference, id, 0, XS_ANY);
	if (!method)
		return C_NULL;
#if defined(mxHostFunctionPrimitive) && mxHostFunctionPrimitive
	if (method->kind == XS_HOST_FUNCTION_KIND)
		return method->value.hostFunction.builder->callback;
#endif
	if (method->kind != XS_REFERENCE_KIND || !(method = method->value.reference->next))
		return C_NULL;
	return method->kind == XS_CALLBACK_KIND || method->kind == XS_CALLBACK_X_KIND ? method->value.callback.address : C_NULL;
}

static void runWith(txMachine *the, txInteger first, txInteger end)
{
	txInteger index;
	for (index = first; index < end; index++)
		mxPushSlot(mxArgv(index));
	mxRunCount(end - first);
	mxPullSlot(mxResult);
}

void steadyioRunGeneral(txMachine *the)
{
	mxPushSlot(mxThis);
	mxPushSlot(mxFunction);
	mxGetID(xsID_general);
	mxCall();
	runWith(the, 0, mxArgc);
}

void steadyio_try_call(txMachine *the)
{
	volatile txInteger end = mxArgc;
	needArguments(the, 3);
	while (end > 3 && mxArgv(end - 1)->kind == XS_UNDEFINED_KIND)
		end--;
	{
		mxTry(the) {
			mxPushSlot(mxArgv(1));
			mxPushSlot(mxArgv(2));
			mxCall();
			runWith(the, 3, end);
		}
		mxCatch(the) {
			mxException.kind = XS_UNDEFINED_KIND;
			setResult(the, mxArgv(0));
		}
	}
}
