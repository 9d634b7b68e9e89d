//! Cranelift, set up once for every engine.

use std::error::Error;
use std::fmt;

use cranelift_codegen::Context;
use cranelift_codegen::ir::{AbiParam, Signature, Type};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};

/// Why there can be no native code: Cranelift has no back end for the host, or the system gives no
/// executable memory. The interpreter still works.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unavailable(String);

impl Unavailable {
    fn new(reason: impl fmt::Display) -> Self {
        Self(reason.to_string())
    }
}

impl fmt::Display for Unavailable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "the native engine is unavailable: {}", self.0)
    }
}

impl Error for Unavailable {}

/// Owns generated code, which is freed when it is dropped.
pub(super) struct Jit {
    /// Taken only when dropping.
    module: Option<JITModule>,
    context: Context,
    builder_context: FunctionBuilderContext,
}

impl Jit {
    pub fn new() -> Result<Self, Unavailable> {
        // The engines keep pointers and little-endian words in 64-bit values.
        if !cfg!(all(target_pointer_width = "64", target_endian = "little")) {
            return Err(Unavailable::new("the host is not a 64-bit little-endian one"));
        }
        let mut flags = settings::builder();
        for (name, value) in [
            ("opt_level", "speed"),
            ("is_pic", "false"),
            ("use_colocated_libcalls", "false"),
            ("unwind_info", "false"),
            ("enable_probestack", "true"),
            ("probestack_strategy", "inline"),
            ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
        ] {
            flags.set(name, value).map_err(Unavailable::new)?;
        }
        let host = cranelift_native::builder().map_err(Unavailable::new)?;
        let isa = host.finish(settings::Flags::new(flags)).map_err(Unavailable::new)?;
        let module = JITModule::new(JITBuilder::with_isa(isa, default_libcall_names()));
        let context = module.make_context();
        Ok(Self { module: Some(module), context, builder_context: FunctionBuilderContext::new() })
    }

    /// The signature of an `extern "C"` function, for generated code or a callback of it.
    pub fn signature(&self, parameters: &[Type], results: &[Type]) -> Signature {
        let mut signature = Signature::new(self.context.func.signature.call_conv);
        signature.params.extend(parameters.iter().copied().map(AbiParam::new));
        signature.returns.extend(results.iter().copied().map(AbiParam::new));
        signature
    }

    /// Compiles the function that `build` writes. Its code is valid while `self` lives.
    ///
    /// `build` starts in the entry block, which has the parameters. It need not seal its blocks.
    pub fn compile(
        &mut self,
        signature: Signature,
        build: impl FnOnce(&mut FunctionBuilder<'_>),
    ) -> Result<*const u8, Unavailable> {
        let Some(module) = &mut self.module else { unreachable!("it is there until the drop") };
        let id = module.declare_anonymous_function(&signature).map_err(Unavailable::new)?;
        self.context.func.signature = signature;

        let mut builder = FunctionBuilder::new(&mut self.context.func, &mut self.builder_context);
        let entry = builder.create_block();
        builder.append_block_params_for_function_params(entry);
        builder.switch_to_block(entry);
        builder.seal_block(entry);
        build(&mut builder);
        builder.seal_all_blocks();
        builder.finalize(module.target_config());

        let defined = module.define_function(id, &mut self.context);
        module.clear_context(&mut self.context);
        defined.map_err(|error| Unavailable::new(format!("{error:?}")))?;
        module.finalize_definitions().map_err(Unavailable::new)?;
        Ok(module.get_finalized_function(id))
    }
}

impl Drop for Jit {
    fn drop(&mut self) {
        if let Some(module) = self.module.take() {
            // SAFETY: an engine keeps its code pointers beside this value and drops them with it,
            // and generated code runs only while the engine is borrowed.
            unsafe { module.free_memory() };
        }
    }
}
