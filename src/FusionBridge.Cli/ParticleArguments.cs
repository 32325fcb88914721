using System.CommandLine;
using FusionBridge.Workflows;

namespace FusionBridge.Cli;

/// <summary>The arguments of every verb that reads particles.</summary>
internal sealed class ParticleArguments
{
    private readonly Argument<string> _particles = new("PARTICLES")
    {
        Description = "A STAR file, a cryoSPARC .cs file, or the folder of a Refine3D or Class3D job.",
    };

    private readonly Option<string?> _symmetry =
        Named<string?>("--sym", "GROUP", "Symmetry: Cn, Dn, T, O, or I1 to I4. Default: the job's, or C1.");
    private readonly Option<int?> _class = Named<int?>("--class", "N", "Use only the particles of this class.");
    private readonly Option<string?> _imageRoot =
        Named<string?>("--image-root", "DIR", "Look for the image stacks here first.");
    private readonly Option<double?> _pixelSize =
        Named<double?>("--pixel-size", "A", "The pixel size in Å, if the file has none or a wrong one.");
    private readonly Option<bool> _flipped =
        new("--phase-flipped") { Description = "The images are already phase-flipped." };
    private readonly Option<double?> _resolution =
        Named<double?>("--resolution", "A", "Leave out detail finer than this, to save time and memory.");
    private readonly Option<int?> _threads = Named<int?>("--threads", "N", "Default: every core.");
    private readonly Option<bool> _overwrite = new("--overwrite") { Description = "Replace an existing result." };

    public static Option<T> Named<T>(string name, string value, string description, bool required = false)
    {
        var option = new Option<T>(name) { HelpName = value, Description = description, Required = required };
        option.Validators.Add(result =>
        {
            // The parser would take the next option for a missing value, and 5,2 for 52.
            string text = result.Tokens is [var token, ..] ? token.Value : "";
            if (text.StartsWith("--", StringComparison.Ordinal))
            {
                result.AddError($"{name} needs a value, but is followed by {text}.");
            }
            else if (typeof(T) == typeof(double?) && text.Contains(',', StringComparison.Ordinal))
            {
                result.AddError($"{name} is {text}. Write it with a decimal point, and no comma.");
            }
        });
        return option;
    }

    public void AddTo(Command command)
    {
        command.Add(_particles);
        Option[] options = [_symmetry, _class, _imageRoot, _pixelSize, _flipped, _resolution, _threads, _overwrite];
        foreach (Option option in options)
        {
            command.Add(option);
        }
    }

    public T Into<T>(T options, ParseResult parsed)
        where T : RunOptions => options with
        {
            ParticlesPath = parsed.GetValue(_particles),
            Symmetry = parsed.GetValue(_symmetry),
            ClassNumber = parsed.GetValue(_class),
            ImageRoot = parsed.GetValue(_imageRoot),
            PixelSizeAngstrom = parsed.GetValue(_pixelSize),
            PhaseFlipped = parsed.GetValue(_flipped),
            ResolutionLimitAngstrom = parsed.GetValue(_resolution),
            Threads = parsed.GetValue(_threads),
            Overwrite = parsed.GetValue(_overwrite),
        };
}
