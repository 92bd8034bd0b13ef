using System.Text.Json.Nodes;
using LensScanner.Acquisition.Flow;
using LensScanner.Acquisition.Jobs;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices;
using LensScanner.Devices.Sensors;
using Microsoft.OpenApi;

namespace LensScanner.Service.Api;

/// <summary>The main answers, for the OpenAPI document. They are built as JSON and not from types, so a test holds the two together.</summary>
internal sealed class ResultSchemas(OpenApiDocument document)
{
    public const string Scan = "Scan";
    public const string ScanSummary = "ScanSummary";
    public const string Scans = "Scans";
    public const string Points = "Points";
    public const string Rig = "Rig";
    public const string Queue = "Queue";
    public const string Sensors = "Sensors";

    private static OpenApiSchema Number => new() { Type = JsonSchemaType.Number };

    private static OpenApiSchema Count => new() { Type = JsonSchemaType.Integer };

    private static OpenApiSchema Flag => new() { Type = JsonSchemaType.Boolean };

    private static OpenApiSchema Text => new() { Type = JsonSchemaType.String };

    private static OpenApiSchema Time => new() { Type = JsonSchemaType.String, Format = "date-time" };

    private static OpenApiSchema State => OneOf(Enum.GetValues<RunState>().Select(state => state.Name()));

    private IOpenApiSchema Quantity => Named("Quantity");

    private (string, IOpenApiSchema)[] JobKeys =>
    [
        ("id", Text), ("state", State), ("reason?", Text), ("lens?", Text), ("progress?", Number), ("suspended?", Text), ("waiting?", Text),
        ("commands", ListOf(OneOf<JobCommand>())), ("job?", Named("Job")),
    ];

    private (string, IOpenApiSchema)[] SummaryKeys =>
    [
        .. JobKeys, ("simulated", Flag), ("created", Time), ("ended?", Time), ("points", Count),
        ("plan", Keys(("from", Number), ("to", Number), ("points", Count), ("model", Text), ("targetU?", Number), ("place", Number))),
        ("calibration?", Text), ("radius?", Quantity), ("verdict?", Text),
    ];

    public void AddToDocument()
    {
        AddScans();
        AddRig();
        AddSensors();
    }

    /// <summary>A key that ends in ? may be null or missing.</summary>
    private static OpenApiSchema Keys(params (string Key, IOpenApiSchema Schema)[] keys) => new()
    {
        Type = JsonSchemaType.Object,
        Properties = keys.ToDictionary(key => key.Key.TrimEnd('?'), key => key.Key.EndsWith('?') ? OrNull(key.Schema) : key.Schema),
        Required = keys.Select(key => key.Key).Where(key => !key.EndsWith('?')).ToHashSet(),
    };

    private static OpenApiSchema OrNull(IOpenApiSchema schema) => new() { OneOf = [schema, new OpenApiSchema { Type = JsonSchemaType.Null }] };

    private static OpenApiSchema ListOf(IOpenApiSchema items) => new() { Type = JsonSchemaType.Array, Items = items };

    private static OpenApiSchema OneOf(IEnumerable<string> words) => new() { Type = JsonSchemaType.String, Enum = [.. words.Select(word => (JsonNode)word)] };

    private static OpenApiSchema OneOf<T>()
        where T : struct, Enum => OneOf(Enum.GetValues<T>().Select(value => value.Word()));

    private OpenApiSchemaReference Named(string name) => new(name, document);

    private void Add(string name, string description, OpenApiSchema schema)
    {
        schema.Description = description;
        document.AddComponent<IOpenApiSchema>(name, schema);
    }

    private void AddScans()
    {
        Add("Quantity", "A value, its standard uncertainty u, and U = k u. What is not finite is null.", Keys(
            ("value?", Number), ("u?", Number), ("U?", Number), ("k?", Number), ("unit", Text)));
        Add("BudgetLine", "One input's part in the uncertainty.", Keys(
            ("name", Text), ("value?", Number), ("u?", Number), ("unit", Text), ("type", Text), ("distribution", Text),
            ("degreesOfFreedom?", Number), ("sensitivity?", Number), ("contribution?", Number), ("share?", Number)));
        Add("Job", "What was asked of the queue. A run from the terminal has none.", Keys(
            ("series", Text), ("repeat", Count), ("repeats", Count), ("interval", Number), ("due", Time), ("started?", Time),
            ("nominal?", Number), ("tolerance?", Number), ("guardBand", Number)));
        Add(ScanSummary, "A scan without its fit.", Keys(SummaryKeys));
        Add(Scans, "Newest first.", Keys(("scans", ListOf(Named(ScanSummary)))));
        Add(Scan, "A scan with its fit, whose keys are null or empty until there are enough points.", Keys(
        [
            .. SummaryKeys, ("model", Text), ("method?", Text), ("scaledRadius?", Quantity), ("curvature?", Quantity), ("flat?", Flag),
            ("conic?", Quantity), ("coefficients", ListOf(Quantity)), ("a?", Quantity), ("distance?", Quantity), ("centre?", Quantity),
            ("zero?", Quantity), ("chiSquared?", Number), ("degreesOfFreedom?", Count), ("chiSquaredProbability?", Number),
            ("localRadius", ListOf(Keys(("h", Number), ("radius", Quantity)))),
            ("pointRadii", ListOf(Keys(("h", Number), ("alpha", Number), ("radius", Quantity)))),
            ("excluded", ListOf(Count)), ("budget", ListOf(Named("BudgetLine"))), ("budgetUnit?", Text),
            ("warnings", ListOf(Keys(("code", Text), ("message", Text)))),
            ("probabilityOfConformity?", Number), ("explanation?", Text), ("fittedPoints", Count), ("monteCarlo?", Keys()), ("report?", Text),
        ]));
        Add("Point", "The beam's offset h and the spot's place b, in mm. With a second screen, bFar is the place on that.", Keys(
            ("index", Count), ("h", Number), ("b", Number), ("u?", Number), ("bFar?", Number), ("uFar?", Number), ("time", Time)));
        Add(Points, "In the order taken.", ListOf(Named("Point")));
    }

    private void AddRig()
    {
        Add("QueuedJob", "A scan or a recording that has not ended.", Keys([.. JobKeys, ("kind", OneOf(["scan", "monitor"]))]));
        Add(Queue, "The jobs in their order, and what holds them all up.", Keys(("waiting?", Text), ("jobs", ListOf(Named("QueuedJob")))));
        Add("Device", "What a device last did. An axis has position, min and max; a detector has halfWidth and spot.", Keys(
            ("role", Text), ("driver", Text), ("port", Text), ("identity?", Text), ("state", OneOf<DeviceCondition>()), ("problem?", Text),
            ("position?", Number), ("min?", Number), ("max?", Number), ("halfWidth?", Number),
            ("spot?", Keys(("state", OneOf<SpotState>()), ("x?", Number), ("y?", Number), ("level?", Number)))));
        Add(Rig, "The rig as it is now. Its revision goes up with every change of a job's state.", Keys(
            ("name?", Text), ("simulated", Flag), ("state", OneOf(RigJson.States)),
            ("hold?", Keys(("since", Time), ("reason", Text), ("job?", Text), ("resume", Text))),
            ("job?", Named("QueuedJob")), ("laserOffIn?", Number), ("unsafe", ListOf(Text)), ("problems", ListOf(Text)),
            ("devices", ListOf(Named("Device"))), ("distance", Number), ("plan", Keys(("from", Number), ("to", Number), ("points", Count))),
            ("revision", Count)));
    }

    private void AddSensors()
    {
        Add("Reading", "A sensor's last reading, which counts only while its status is good.", Keys(
            ("name", Text), ("value?", Number), ("u?", Number), ("unit", Text), ("status", OneOf<ReadingStatus>()), ("problem?", Text),
            ("outOfBand", Flag), ("time?", Time), ("sensor", Text), ("simulated", Flag)));
        Add(Sensors, "The readings; and on a rig with a flow model, the flow and the volume since it was reset.", Keys(
            ("sensors", ListOf(Named("Reading"))), ("flow?", Quantity), ("volume?", Quantity), ("time?", Time), ("state?", OneOf<FlowState>()),
            ("problem?", Text), ("since?", Time), ("gapSeconds?", Number), ("extrapolatedSeconds?", Number), ("simulated?", Flag),
            ("storageProblem?", Text)));
    }
}
