using System.Xml;
using System.Xml.Linq;
using System.Xml.Schema;

namespace LensScanner.Cli.Tests.Lenses;

internal static class DccSchema
{
    /// <summary>Validates against PTB's schemas, or skips the test without them.</summary>
    public static void AssertValid(string path)
    {
        var schemas = new XmlSchemaSet { XmlResolver = null };
        foreach (var name in new[] { "xmldsig-core-schema.xsd", "qudt/v2.2.1.xsd", "dsi/v2.2.1.xsd", "v3.3.0/dcc.xsd" })
        {
            using var reader = XmlReader.Create(
                ReferenceData.PathOf($"dcc/{name}"), new XmlReaderSettings { DtdProcessing = DtdProcessing.Parse, XmlResolver = null });
            schemas.Add(null, reader);
        }

        var document = XDocument.Load(path);
        document.Validate(schemas, (_, problem) => Assert.Fail(problem.Message), addSchemaInfo: true);
        Assert.Equal(XmlSchemaValidity.Valid, document.Root!.GetSchemaInfo()!.Validity);
    }
}
