<?xml version="1.0" encoding="UTF-8"?>
<PEFExchange xmlns="http://www.posc.org/pef">
<UomBlock>
<uomReference uid="m"/>
</UomBlock>
<ExchangeData>
<PROPERTY_KIND id="porosity"><identifier><string>porosity</string></identifier></PROPERTY_KIND>
<PROPERTY_KIND id="colour"><identifier><string>colour</string></identifier></PROPERTY_KIND>
<MEASUREMENT id="first">
<data_value>
<sample>
<descriptor storageOrder="1" count="3"/>
<propertyReal><propertyKind-ref refTo="porosity"/><uom-ref refTo="m"/><listOfValues>.1 .2 .3</listOfValues></propertyReal>
<propertyString><propertyKind-ref refTo="colour"/><listOfStrings delimiter=";">red;;dark grey;</listOfStrings></propertyString>
</sample>
</data_value>
</MEASUREMENT>
</ExchangeData>
</PEFExchange>
