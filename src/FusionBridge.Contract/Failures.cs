using FusionBridge.Contract.V1;
using static FusionBridge.Contract.V1.Failure.Types;

namespace FusionBridge.Contract;

/// <summary>Exceptions as the contract's failures.</summary>
internal static class Failures
{
    public static Failure CutOff => new()
    {
        Kind = Kind.CutOff,
        Message = "The server stopped before this job ended. Start the job again.",
    };

    public static Failure Explain(Exception exception) => exception switch
    {
        InputException input => new() { Kind = KindOf(input), Message = input.Message },
        OperationCanceledException => new() { Kind = Kind.Cancelled, Message = "The job was cancelled." },
        OutOfMemoryException => new()
        {
            Kind = Kind.LimitExceeded,
            Message = $"Memory ran out: {MemoryLimit.Current.Statement}. Limit the resolution, or give it more memory.",
        },
        _ => new()
        {
            Kind = Kind.Internal,
            Message = $"This is a fault in FusionBridge; please report it.\n{exception}",
        },
    };

    /// <summary>A request that breaks the contract.</summary>
    public static InputException BadRequest(string problem, string remedy) => new(null, null, problem, remedy);

    public static InputException UnknownChoice(Enum value) =>
        BadRequest($"This version knows no {value.GetType().Name} {value}.", "Choose another, or update the server.");

    private static Kind KindOf(InputException exception) => exception switch
    {
        MissingInputException => Kind.NotFound,
        OutputExistsException => Kind.OutputExists,
        PathOutsideRootException => Kind.OutsideRoot,
        LimitExceededException => Kind.LimitExceeded,
        _ => Kind.BadInput,
    };
}
